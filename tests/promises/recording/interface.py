"""The library, the flags and the settings, as the code that is running has them."""

import argparse
import inspect
from unittest.mock import patch

import solvers
from app.cli import main
from workers.settings import Settings


def record():
    public = {name: getattr(solvers, name) for name in solvers.__all__}
    classes = {name: one for name, one in public.items() if inspect.isclass(one)}
    return {
        "functions": {name: _parameters(one) for name, one in public.items() if name not in classes},
        "classes": {name: list(one.model_fields) for name, one in classes.items()},
        # The OpenAPI file gives these only in prose.
        "algorithms": {
            name: list(one.algorithms) for name, one in classes.items() if hasattr(one, "algorithms")
        },
        "commands": dict(_commands("taktline", _parser())),
        "settings": _settings(),
    }


def _parameters(function):
    return [
        {"name": one.name, "kind": one.kind.name}
        | ({} if one.default is one.empty else {"default": repr(one.default)})
        for one in inspect.signature(function).parameters.values()
    ]


def _parser():
    with patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        main([])
    return parse.call_args.args[0]


def _commands(name, parser):
    """A positional argument goes by its number."""
    flags, place = {}, 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, inner in action.choices.items():
                yield from _commands(f"{name} {word}", inner)
            continue
        place += not action.option_strings
        flags |= dict.fromkeys(action.option_strings or [f"argument {place}"], _flag(action))
    yield name, flags


def _flag(action):
    return {
        "values": 1 if action.nargs is None else action.nargs,
        "type": getattr(action.type, "__name__", "str"),
        "choices": action.choices and list(action.choices),
        "default": action.default,
        "required": action.required,
        "repeatable": isinstance(action, argparse._AppendAction),
    }


def _settings():
    """The JSON schema of each variable."""
    schema, prefix = Settings.model_json_schema(), Settings.model_config["env_prefix"]
    return {
        prefix + name.upper(): {
            key: value for key, value in one.items() if key not in ("title", "description")
        }
        | ({"required": True} if name in schema.get("required", ()) else {})
        for name, one in schema["properties"].items()
    }
