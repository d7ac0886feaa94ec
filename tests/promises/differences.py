"""Where a JSON value is no longer what a release gave."""

from reprlib import repr as brief


def differences(now, then, may_gain, path=()):
    """A sentence for each. `may_gain` says whether the field at a path may be new."""
    where = "".join(f"/{key}" for key in path)
    if isinstance(then, dict) and isinstance(now, dict):
        for name, value in then.items():
            if name not in now:
                yield f"{where}/{name}: was {brief(value)}, is gone"
            elif name == "warnings":
                yield from (f"{where}/{name}: {one!r} is gone" for one in value if one not in now[name])
            else:
                yield from differences(now[name], value, may_gain, (*path, name))
        for name, value in now.items():
            if name not in then and not may_gain((*path, name)):
                yield f"{where}/{name}: was left out, is {brief(value)}"
    elif isinstance(then, list) and isinstance(now, list):
        if len(now) != len(then):
            yield f"{where}: had {len(then)} entries, has {len(now)}"
        for place, pair in enumerate(zip(now, then, strict=False)):
            yield from differences(*pair, may_gain, (*path, place))
    elif now != then:
        yield f"{where}: was {brief(then)}, is {brief(now)}"
