"""Blocks in their machines' orders, and what they leave for one more, or for one of them to move."""

from collections import Counter, defaultdict
from functools import cached_property
from itertools import takewhile

from tests.support.floor.batches import never_dry, overlaps
from tests.support.plant_oracle import NEVER


class Plan:
    def __init__(self, floor, blocks=()):
        self.floor, self.blocks = floor, tuple(blocks)
        self.of = {key: block for block in self.blocks for key in block.load.keys}

    def having(self, block):
        """With this block in its load's place, or else last."""
        if block.load.keys[0] not in self.of:
            return Plan(self.floor, (*self.blocks, block))
        return Plan(self.floor, (block if one.load is block.load else one for one in self.blocks))

    @cached_property
    def orders(self):
        """An unlimited machine has none."""
        orders = defaultdict(list)
        for block in self.blocks:
            if not self.floor.is_unlimited(block.load.machine):
                orders[block.load.machine].append(block)
        return orders

    @cached_property
    def holds(self):
        holds = defaultdict(list)
        for block in self.blocks:
            for hold in block.holds():
                holds[hold.resource].append(hold)
        return holds

    def ahead(self, load):
        return list(takewhile(lambda block: block.load is not load, self.orders[load.machine]))

    def changeover(self, load):
        """Its duration."""
        table, ahead = self.floor.tables[load.machine], self.ahead(load)
        return table.changeover(ahead[-1].load.family if ahead else table.family, load.family) + load.setup

    def free(self, load):
        """The moment before which neither it nor its changeover may begin."""
        past = self.floor.past
        is_past = all(key in past.fixed and past.rows[key].get("started") is not False for key in load.keys)
        return max([0, 0 if is_past else self.floor.now, *(block.end for block in self.ahead(load))])

    def bounds(self, load):
        """Each (rule, moment) before which it may not start, but for calendars, changeovers and resources."""
        floor = self.floor
        yield "its machine's earlier work, or now", self.free(load)
        for key in load.keys:
            yield "its own release", floor.own_release.get(key, 0)
            yield "its pin", floor.pin.get(key, 0)
            if key in floor.past.fixed:
                yield "its fixed start", floor.past.starts[key]
            if not floor.earlier[key]:
                yield "its job's release", floor.first_wait_from[key[0]] + floor.wait[key]
            for part in floor.parts[key]:
                yield (
                    "a job in its after",
                    max(self.of[one].end for one in floor.routes[part]) + floor.wait[key],
                )
            yield from self._route(key, load)
        for material, quantity in load.consumes.items():
            yield f"the material {material}", self._in_stock(material, quantity, load)

    def ready(self, load):
        return max(moment for _, moment in self.bounds(load))

    def overload(self, block, until=NEVER):
        """A (resource, moment) before `until` at which too much is held with the block there, or None."""
        own = block.holds()
        for name, _, start, end, _ in own:
            near = [hold for hold in self.holds[name] if hold.start < end and start < hold.end]
            near = [hold for hold in near if hold.owner is not block.load]
            near += [hold for hold in own if hold.resource == name]
            for moment in {hold.start for hold in near if start <= hold.start < min(end, until)}:
                held = sum(hold.quantity for hold in near if hold.start <= moment < hold.end)
                if held > self.floor.counts[name]:
                    return name, moment
        return None

    def rivals(self, load):
        """The others' holds on its resources."""
        return [hold for use in load.uses for hold in self.holds[use.resource] if hold.owner is not load]

    def chances(self, load, moment):
        """This moment, and the later ones at which one of its resources is let go."""
        return sorted({moment, *(hold.end for hold in self.rivals(load) if moment < hold.end < NEVER)})

    def _route(self, key, load):
        """Only an unbroken chain of overlaps lets it start before an earlier operation ends."""
        floor, machine, is_chain = self.floor, load.machine, True
        for earlier in reversed(floor.earlier[key]):
            block = self.of[earlier]
            is_chain = is_chain and overlaps(floor, earlier, block.load.machine, machine)
            if not is_chain:
                yield "its job's earlier work", block.end + floor.wait[key]
            elif earlier == floor.earlier[key][-1]:
                yield "its transfer batches", never_dry(floor, block, load)
            machine = block.load.machine

    def _in_stock(self, material, quantity, load):
        """From when it can take this much, and leave enough for all that the others take."""
        changes = Counter({0: 0})
        for moment, supplied in self.floor.supplies[material]:
            changes[moment] += supplied
        for block in self.blocks:
            if block.load is not load and block.resumed is None and block.start < NEVER:
                changes[block.start] -= block.load.consumes[material]
        unlimited, stock, since = self.floor.unlimited_from.get(material, NEVER), 0, NEVER
        for moment in sorted(changes):
            stock += changes[moment]
            if moment < unlimited:
                since = min(since, moment) if stock >= quantity else NEVER
        return min(since, unlimited)
