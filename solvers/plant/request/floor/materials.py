"""Turns a request's materials into stock over time, and into what each operation takes."""

from collections.abc import Collection
from itertools import accumulate

from solvers.core.arrays import Ints
from solvers.core.values.faults import MOST_FAULTS, Fault, Refusal, quoted
from solvers.plant.fields import Fields
from solvers.plant.fields.resources import Material
from solvers.plant.names import Names, all_operations
from solvers.plant.request.floor.quantities import Quantities
from solvers.plant.request.times import Times
from solvers.plant.rules.open_time import FOREVER
from solvers.plant.rules.resources import Holds, Steps, shown

_REPORT_IT = " Work that has begun consumes nothing more only if it is reported."


class Shortfall(Refusal):
    """The supplies of a material will never suffice."""


class Materials:
    def __init__(self, fields: Fields, names: Names, times: Times, quantities: Quantities) -> None:
        self._fields, self._names, self._quantities = fields, names, quantities
        self._moments = [_moments(one, place, times) for place, one in enumerate(fields["materials"])]

    def consumes(self, begun: Collection[int]) -> list[Holds]:
        """[operation]. Those that have `begun` take nothing more."""
        consumes: list[Holds] = [()] * len(self._names.operations)
        for number, operation in enumerate(all_operations(self._fields) if self._moments else ()):
            if operation.get("consumes") and number not in begun:
                taken: dict[int, int] = {}
                for entry in operation["consumes"] or ():
                    material = self._names.material_places[entry["material"]]
                    taken[material] = taken.get(material, 0) + self._quantities.taken(entry["quantity"])
                consumes[number] = tuple(pair for pair in taken.items() if pair[1])
        return consumes

    def stock(self, consumes: list[Holds]) -> list[Steps]:
        """[material], cut off at all that is needed. Raises Refusal if one would never suffice."""
        needed = [0] * len(self._moments)
        for material, quantity in (pair for own in consumes for pair in own):
            needed[material] += quantity
        stock = [*map(self._steps, self._fields["materials"], self._moments, needed)]
        faults = []
        for place, (steps, total) in enumerate(zip(stock, needed, strict=True)):
            subject = (
                f"The operations consume {shown(total):,} of material {quoted(self._names.materials[place])}"
            )
            if total >= FOREVER:
                faults.append(
                    Fault(("materials", place), f"{subject}, which is too much. Use a larger unit.")
                )
            elif (supplied := steps.amounts[-1]) < total:
                detail = (
                    f"{subject}, but its supplies come to {shown(supplied):,}. The shortfall is "
                    f"{shown(total - supplied):,}. Add a supply, or give unlimited_from."
                    f"{_REPORT_IT if self._fields['initial_schedule'] else ''}"
                )
                faults.append(Fault(("materials", place, "supplies"), detail))
        if faults:
            raise (Refusal if max(needed) >= FOREVER else Shortfall)(*faults[:MOST_FAULTS])
        return stock

    def _steps(self, material: Material, moments: Ints, needed: int) -> Steps:
        *arrivals, unlimited_from = moments.clip(0).tolist()
        supplied = {0: 0}
        for moment, supply in zip(arrivals, material.get("supplies") or (), strict=True):
            supplied[moment] = supplied.get(moment, 0) + self._quantities.supplied(supply["quantity"])
        if material.get("unlimited_from") is not None:
            supplied[unlimited_from] = needed
        in_order = sorted(supplied)
        return Steps(
            in_order, [min(total, needed) for total in accumulate(map(supplied.__getitem__, in_order))]
        )


def _moments(material: Material, place: int, times: Times) -> Ints:
    """Of its supplies, and then its `unlimited_from`."""
    supplies, name = material.get("supplies") or [], f"material {quoted(material['id'])}"
    return times.moments(
        [*(supply.get("at") for supply in supplies), material.get("unlimited_from")],
        lambda at: (
            (("materials", place, "supplies", at, "at"), f"Supply {at + 1} of {name}")
            if at < len(supplies)
            else (("materials", place, "unlimited_from"), f"The unlimited_from of {name}")
        ),
    )
