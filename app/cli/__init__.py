"""The `taktline` command.

Each module in COMMANDS has `add_commands(commands)`, whose parsers set `run` to a function from the flags to
an exit code. Such a module imports nothing heavy until that function is called, so `--help` is instant.
"""

import argparse
import os
import sys
from collections.abc import Sequence

from app.cli.serve import flags as serve
from app.cli.solve import flags as solve

COMMANDS = [
    serve,
    solve,
]


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        from importlib.metadata import PackageNotFoundError, version

        try:
            print(f"taktline {version('taktline')}")
        except PackageNotFoundError:
            print("taktline, not installed")
        parser.exit()


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="taktline", description="Production schedules with proved bounds.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for module in COMMANDS:
        module.add_commands(commands)
    flags = parser.parse_args(arguments)
    try:
        code: int = flags.run(flags)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # Whoever read the output has gone, as head does. Python would try to flush it again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return code
