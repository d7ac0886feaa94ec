"""Compiles or loads every kernel, so that no run pays for it."""

from solvers.problems import PROBLEMS


def warm_up() -> None:
    for request in PROBLEMS.values():
        request.searches().warm_up()


if __name__ == "__main__":
    warm_up()
