"""Matches what a row of an initial schedule says of its resources with its operation's needs."""

from collections.abc import Iterator, Sequence

from solvers.plant.fields import resources
from solvers.plant.fields.rows import ScheduleRow
from solvers.plant.names import Names
from solvers.plant.replanning.rows import Row
from solvers.plant.rules.resources import DURING, Need
from solvers.plant.rules.shop import NONE, Shop


def matched(sent: ScheduleRow, row: Row, shop: Shop, names: Names) -> tuple[Row, bool]:
    """The row with its choice and its uses, and whether every one of those found a need."""
    if row.choice == NONE:
        return row, True
    given = sent.get("uses") or ()
    best, lowest = row, None
    choice = row.choice
    while choice < shop.first_choice[row.operation + 1] and shop.machine[choice] == row.machine:
        uses = served_by(shop.resources.need_lists[shop.needs[choice]].needs, given, names)
        unmatched = len(given) - (len(uses) - uses.count(NONE))
        rank = (unmatched, shop.alternative[choice] != sent.get("alternative"), uses.count(NONE))
        if lowest is None or rank < lowest:
            best, lowest = row._replace(choice=choice, uses=uses), rank
        choice += 1
    return best, not (lowest and lowest[0])


def served_by(needs: tuple[Need, ...], uses: Sequence[resources.Need], names: Names) -> tuple[int, ...]:
    """A resource for as many needs as can have one, by augmenting paths. Uses that are in order stay so."""
    if not uses:
        return (NONE,) * len(needs)
    given = [(names.resource_places[use["resource"]], use.get("during")) for use in uses]
    served: dict[int, int] = {}

    def fitting(use: int) -> Iterator[int]:
        resource, during = given[use]
        for place, need in enumerate(needs):
            if resource in need.providers and (during is None or DURING[during] == need.during):
                yield place

    def serve(use: int, seen: set[int]) -> bool:
        for place in sorted(fitting(use), key=served.__contains__):
            if place not in seen:
                seen.add(place)
                if place not in served or serve(served[place], seen):
                    served[place] = use
                    return True
        return False

    for use in range(len(given)):
        serve(use, set())
    return tuple(given[served[place]][0] if place in served else NONE for place in range(len(needs)))
