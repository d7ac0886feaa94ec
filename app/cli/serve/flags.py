"""The commands that run the service."""

import argparse
import sys

_SETTINGS = "Other settings are TAKTLINE_* environment variables, such as TAKTLINE_API_KEYS."


def add_commands(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    serve, api, worker = (
        commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", epilog=_SETTINGS
        )
        for name, summary in (
            ("serve", "run the API, the workers and, unless TAKTLINE_REDIS_URL is set, a store"),
            ("api", "run only the API, against TAKTLINE_REDIS_URL"),
            ("worker", "run only workers, against TAKTLINE_REDIS_URL"),
        )
    )
    for parser in (serve, api):
        parser.add_argument("--host", metavar="H", help="the address to listen on (default: 127.0.0.1)")
        parser.add_argument("--port", metavar="P", type=int, help="the port to listen on (default: 8000)")
    for parser, default in ((serve, 4), (worker, 1)):
        parser.add_argument(
            "--workers", metavar="N", type=int, help=f"runs solved at once (default: {default})"
        )
    worker.add_argument(
        "--share-cores",
        action="store_true",
        help="divide the cores among the workers, unless TAKTLINE_THREADS is set",
    )
    serve.add_argument(
        "--data-dir", metavar="D", help="where runs are kept (default: ~/.local/share/taktline)"
    )
    for parser in (serve, api, worker):
        parser.set_defaults(run=_run)


def _run(flags: argparse.Namespace) -> int:
    from app.cli.serve import roles
    from workers.settings import CannotStart

    role = {"serve": roles.serve, "api": roles.api, "worker": roles.worker}[flags.command]
    try:
        role(roles.load_settings(flags))
    except CannotStart as error:
        print(f"taktline {flags.command}: {error}", file=sys.stderr)
        return 1
    return 0
