"""What a later record of recording/interface.py has lost or narrowed of an earlier one."""

from tests.promises.openapi_losses import input_losses

_WIDER = {"values": {(1, "+"), (1, "*"), (1, "?"), ("+", "*")}, "repeatable": {(False, True)}}


def losses(old, new):
    """A sentence for each."""
    parts = {"functions": _function, "classes": _gone, "algorithms": _gone, "commands": _command}
    found = [loss for part, compare in parts.items() for loss in _each(part, old[part], new[part], compare)]
    return [*found, *_inputs("settings", old["settings"], new["settings"], input_losses)]


def _gone(where, old, new):
    return (f"{where}: {name} is gone" for name in old if name not in new)


def _each(where, old, new, compare):
    yield from _gone(where, old, new)
    for name, one in old.items():
        if name in new:
            yield from compare(name, one, new[name])


def _inputs(where, old, new, compare):
    yield from _each(where, old, new, compare)
    for name, one in new.items():
        if one.get("required") and not old.get(name, {}).get("required"):
            yield f"{where}: {name} is newly required"


def _function(where, old, new):
    def by_name(parameters):
        return {
            one["name"]: one
            | {"place": place, "required": "default" not in one and "VAR_" not in one["kind"]}
            for place, one in enumerate(parameters)
        }

    def parameter(name, before, after):
        moved = before["kind"] != "KEYWORD_ONLY" and before["place"] != after["place"]
        if moved or after["kind"] not in (before["kind"], "POSITIONAL_OR_KEYWORD"):
            yield f"{where}: {name} is no longer passed as it was"
        if "default" in before and before["default"] != after.get("default"):
            yield f"{where}: the default of {name} has changed"

    return _inputs(where, by_name(old), by_name(new), parameter)


def _command(where, old, new):
    def flag(name, before, after):
        for key in ("values", "type", "default", "repeatable"):
            if before[key] != after[key] and (
                key not in _WIDER or (before[key], after[key]) not in _WIDER[key]
            ):
                yield f"{where} {name}: `{key}` has changed"
        if after["choices"] and not before["choices"]:
            yield f"{where} {name}: only listed values are left"
        elif after["choices"]:
            yield from _gone(f"{where} {name}", before["choices"], after["choices"])

    return _inputs(where, old, new, flag)
