"""Chooses a resource for each need that names a skill, so that the work ends soon."""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from solvers.plant.floor.slots import Slot, Slots, Work
from solvers.plant.rules.open_time import OpenTime, PastTheLimit
from solvers.plant.rules.resources import CHANGEOVER, RUN, Need, NeedList, Resources, holds
from solvers.plant.rules.shop import NONE

_LOOKED_AT = 24
"""How many resources with a skill are looked at for one need. Where there are more, the idle take turns."""
_TRIED = 3
"""For how many of those, the most promising, a slot is worked out."""
_TIMED_NEEDS = 4
"""Of more needs for skills than this, the first take their most promising resource, with no slot."""


class Offer(NamedTuple):
    """A slot that operations could have, with their resources."""

    slot: Slot
    work: Work
    uses: tuple[int, ...]


Offers = Callable[[tuple[int, ...], int], Offer | None]
"""The earliest slot with these uses, if it ends before this moment. A need with NONE is left out."""


class Staffing:
    def __init__(self, resources: Resources, slots: Slots) -> None:
        self._resources, self._profiles = resources, slots.profiles
        self._turns: dict[tuple[int, int], int] = {}

    def best(
        self, offers: Offers, needs: NeedList, given: Sequence[int], time: OpenTime, free: int, before: int
    ) -> Offer | None:
        """Keeps the `given` uses that are not NONE, on a machine that has this open time and is `free`.

        It starts from the slot that the work would have without the open needs, and adds one after another.
        """
        settled = tuple(
            need.providers[0] if len(need.providers) == 1 else own
            for need, own in zip(needs.needs, given or [NONE] * len(needs.needs), strict=True)
        )
        offer = offers(settled, before)
        places = [place for place, own in enumerate(settled) if own == NONE]
        if offer is None or not places:
            return offer
        for left, place in zip(range(len(places), 0, -1), places, strict=True):
            need, uses = needs.needs[place], offer.uses
            if not (need.during & RUN or offer.work.changeover):
                offer = offer._replace(uses=_with(uses, place, needs.uses[place]))
                continue
            ranked = self._ranked(offer, needs.needs, place, free)
            if left > _TIMED_NEEDS:
                offer = self._untimed(offer, needs.needs, place, ranked, time)
            else:
                offer = self._timed(offer, place, ranked, offers, before)
            if offer is None:
                # The resources so far leave none for this need, but those of the list can work together.
                usual = (
                    first if own == NONE else own for own, first in zip(settled, needs.uses, strict=True)
                )
                return offers(tuple(usual), before)
        return offers(offer.uses, before) if len(places) > _TIMED_NEEDS else offer

    def _ranked(self, offer: Offer, needs: tuple[Need, ...], place: int, free: int) -> list[tuple[int, int]]:
        """Resources for a need, each behind a moment before which the work cannot end with it."""
        (providers, quantity, during), (slot, work, uses) = needs[place], offer
        held = dict(holds(needs, uses, RUN if during & RUN else CHANGEOVER)) if len(needs) > 1 else {}
        since, length, rest = (slot.start, work.run, 0) if during & RUN else (free, work.changeover, work.run)
        if len(providers) > _LOOKED_AT:
            skill = providers[0], len(providers)
            turn = self._turns[skill] = (self._turns.get(skill, -_LOOKED_AT) + _LOOKED_AT) % len(providers)
            providers = providers[turn:] + providers[:turn]
            idle = (one for one in providers if one not in held and self._profiles[one].has(since, quantity))
            providers = tuple(dict.fromkeys((*islice(idle, _LOOKED_AT), *providers)))
        counts, times, ranked = self._resources.count, self._resources.open_times, []
        for resource in providers:
            if (total := quantity + held.get(resource, 0)) <= counts[resource]:
                time, profile = times[resource], self._profiles[resource]
                try:
                    there = since if time.always else time.next_open(since)
                    there = profile.free_from(there, there + length, total)
                    end = time.run(time.open_before(there), length, False)[1] + rest
                except PastTheLimit:
                    continue
                ranked.append((end, resource))
                if len(ranked) == _LOOKED_AT:
                    break
        return sorted(ranked)

    def _timed(
        self, offer: Offer, place: int, ranked: list[tuple[int, int]], offers: Offers, before: int
    ) -> Offer | None:
        best = None
        for tried, (least, resource) in enumerate(ranked):
            if max(least, offer.slot.end) >= before or (best and tried >= _TRIED):
                break
            if found := offers(_with(offer.uses, place, resource), before):
                best, before = found, found.slot.end
        return best

    def _untimed(
        self, offer: Offer, needs: tuple[Need, ...], place: int, ranked: list[tuple[int, int]], time: OpenTime
    ) -> Offer | None:
        """With the first resource whose shifts meet those of the others. The slot stays as it is."""
        for _, resource in ranked:
            uses = _with(offer.uses, place, resource)
            if self._resources.longest(time, offer.work.start_time, holds(needs, uses, RUN)):
                return offer._replace(uses=uses)
        return None


def _with(uses: tuple[int, ...], place: int, resource: int) -> tuple[int, ...]:
    return (*uses[:place], resource, *uses[place + 1 :])
