"""The folder of each release, with what its own code recorded."""

import json
import lzma
from functools import reduce
from operator import getitem
from pathlib import Path

FOLDER = Path(__file__).with_name("releases")
RELEASES = sorted(path.name for path in FOLDER.iterdir() if path.is_dir())
GONE = object()


def recorded(release, name):
    content = (FOLDER / release / name).read_bytes()
    return json.loads(lzma.decompress(content) if name.endswith(".xz") else content)


def change(record, keys, value):
    """For the tests of the checks themselves. The key #2 is a place in a list, and + appends to one."""
    *parents, last = (int(key[1:]) if key[0] == "#" else key for key in keys)
    parent = reduce(getitem, parents, record)
    if value is GONE:
        del parent[last]
    elif last == "+":
        parent.append(value)
    else:
        parent[last] = value
