"""Records the release that is checked out in the working directory. It replaces no record that exists."""

import argparse
import json
import lzma
import subprocess
from importlib import import_module
from pathlib import Path

import app
from tests.promises.records import FOLDER

PARTS = {
    "openapi": "openapi.json",
    "interface": "interface.json",
    "store": "store.json",
    "files": "files.json.xz",
}


def git(*words):
    return subprocess.check_output(["git", *words], text=True).strip()


def in_lines(value, depth=2):
    """JSON with a line for each entry of the first two levels."""
    if not depth or not isinstance(value, dict):
        return json.dumps(value, separators=(",", ":"))
    lines = (f"{json.dumps(name)}: {in_lines(one, depth - 1)}" for name, one in value.items())
    return "{\n" + ",\n".join(lines) + "\n}"


def content(part):
    if part == "openapi":
        return import_module("app.openapi").files()["openapi.json"].encode()
    text = in_lines(import_module(f"tests.promises.recording.{part}").record()) + "\n"
    return lzma.compress(text.encode(), preset=9) if PARTS[part].endswith(".xz") else text.encode()


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    if Path(app.__file__).resolve().parents[1] != Path.cwd() or git("status", "--porcelain", "-uno"):
        raise SystemExit("The code that runs must be that of the working directory, with no changes.")
    folder = FOLDER / git("rev-parse", "HEAD")[:7]
    folder.mkdir(exist_ok=True)
    for part, name in PARTS.items():
        if not (folder / name).exists():
            (folder / name).write_bytes(content(part))
            print(f"Wrote {folder / name}")


if __name__ == "__main__":
    main()
