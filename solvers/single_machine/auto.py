"""Branch and bound for the proof, beside stretches for the record."""

from solvers.core.search.shared_state import Search, Steps
from solvers.single_machine.beam.branch_and_bound import branch_and_bound
from solvers.single_machine.beam.stretches import Stretches
from solvers.single_machine.schedule import SingleMachineInstance

_PROVABLE_JOBS = 300
_LEAST_SHARE = 0.05


def auto(instance: SingleMachineInstance, search: Search) -> None:
    stretches = Stretches(instance, search)
    memory = search.memory // 2
    share = max(_LEAST_SHARE, min(1, _PROVABLE_JOBS / len(instance.durations)) ** 2)

    def prove_then_improve() -> Steps:
        yield from branch_and_bound(instance, search, memory, share)
        yield from stretches.improve(memory)

    helpers = search.threads - 1
    search.run(prove_then_improve(), *(stretches.improve(memory // helpers) for _ in range(helpers)))
