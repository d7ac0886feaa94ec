"""The flags of `taktline solve`."""

import argparse

from app.cli.solve.flag_tables import HINTS, OPTIONS

PROBLEM_NAMES = ("flow-shop", "unrelated-machines", "single-machine", "plant")

_EXIT_CODES = """\
Ctrl-C ends the search and gives the best schedule so far.

exit codes:
  0    there is a schedule, also after Ctrl-C
  1    an --out file could not be written, or the solver failed
  2    the flags or the file have a fault
  3    no schedule meets the deadlines, and that is proved
  130  interrupted before there was a schedule
  141  the program that read the output closed it"""


def add_commands(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "solve",
        help="solve a file, with no server",
        usage="taktline solve FILE... [--problem P] [--time-limit S] [--json] [--out F] ...",
        description="Solve a spreadsheet, a benchmark file or a JSON request, with no server.",
        epilog=_EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="+",
        help="CSV, TSV, xlsx, JSON or a benchmark; - for stdin; several for a plant",
    )
    parser.add_argument(
        "--problem",
        metavar="P",
        choices=PROBLEM_NAMES,
        help=f"{', '.join(PROBLEM_NAMES)} (default: what the file shows, else flow-shop)",
    )
    parser.add_argument("--json", action="store_true", help="print the Result in place of the summary")
    parser.add_argument(
        "--check", action="store_true", help="print the request that was read, and solve nothing"
    )
    parser.add_argument(
        "--out",
        metavar="F",
        action="append",
        default=[],
        help="write a .json, .csv, .xlsx, .svg or .html file; repeatable",
    )
    parser.add_argument(
        "--profile", metavar="F", help="read the files by this profile, or by a shipped one such as sap"
    )
    parser.add_argument("--save-profile", metavar="F", help="write the profile that the files were read by")
    daily = parser.add_argument_group("a running plant")
    daily.add_argument("--previous", metavar="F", help="the JSON Result of the plan before")
    daily.add_argument("--progress", metavar="F", help="a JSON list of all that has begun")
    daily.add_argument("--promise", metavar="F", help="a JSON list of new jobs: say when they can end")
    daily.add_argument("--may-delay", choices=("none", "within_due"), help="what a promise may push")
    search = parser.add_argument_group("the search")
    for name, (kind, metavar, meaning) in OPTIONS.items():
        search.add_argument(f"--{name.replace('_', '-')}", type=kind, metavar=metavar, help=meaning)
    reading = parser.add_argument_group("reading the file, where an error asks for one of them")
    for name, meaning in HINTS.items():
        reading.add_argument(f"--{name.replace('_', '-')}", metavar="X", help=meaning)
    parser.set_defaults(run=_run)


def _run(flags: argparse.Namespace) -> int:
    from app.cli.solve.command import run

    return run(flags)
