"""Takes the machines of operations from a table that says who can do what."""

from app.files.building.plant.values import Values
from app.files.building.plant.work import Work
from app.files.errors import Unreadable
from app.files.notation.names import name_key
from app.files.profiles.mapping import Mapped
from solvers.core.values.faults import quoted


def add_eligible_machines(work: Work, jobs: Mapped, table: Mapped, values: Values) -> None:
    """Its rows name an operation, a job or product, or both."""
    if jobs.having("machine", "times", "route"):
        raise table.ask(
            f"{table.top} says which machines can do what, but the operations name theirs.",
            {table.key: "unused"},
        )
    owners, steps = (
        table.texts("job", "product"),
        table.texts("step" if table.having("step") else "operation"),
    )
    names = [[one or other] for one, other in zip(table.texts("machine"), table.texts("group"), strict=True)]
    for series in map(table.series, table.having("flag")):
        for own, able in zip(names, values.flags(series), strict=True):
            own += [series.label] * bool(able)
    eligible: dict[tuple[str, str], list[str]] = {}
    for owner, name, own in zip(owners, steps, names, strict=True):
        eligible.setdefault((name_key(owner), name_key(name)), []).extend(filter(None, own))
    products = jobs.texts("product")
    for key, route in work.routes.items():
        for step in (step for step in route if not step.is_wait):
            pairs = [
                (name_key(owner), name_key(name))
                for owner in (key, products[step.row], "")
                for name in (step.number, step.name, "")
            ]
            machines = next((eligible[pair] for pair in pairs if eligible.get(pair)), None)
            if machines is None and not jobs.having("group"):
                what = quoted(step.name or step.number or key)
                raise Unreadable(
                    f"{work.place(step.row)}: {table.source or 'the file'} has no machine that can do {what}."
                )
            step.ways = [step.ways[0]._replace(machine=name) for name in machines] if machines else step.ways
