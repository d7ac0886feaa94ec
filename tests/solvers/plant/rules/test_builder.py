from random import Random

from benchmarks.instances.plant import workshop
from solvers.plant.hand_rules.dispatch import due_date_order
from solvers.plant.rules.builder import CHANGEOVER_PENALTY, ScheduleBuilder
from tests.support.plant_requests import checked, period


def test_the_soonest_choice_is_the_first_of_the_best_although_most_are_never_timed():
    request, random = workshop(60, 4, 5), Random(0)
    for machine in request["machines"][::2]:
        start = random.randrange(1_000)
        machine["downtime"] = [period(start, start + random.randrange(1, 300))]
    shop = checked(request).instance.shop
    builder = ScheduleBuilder(shop)

    def score(operation, choice):
        trial = ScheduleBuilder(shop)
        for earlier in builder.order:
            trial.place(earlier, builder.choice[earlier])
        trial.place(operation, choice)
        return trial.end[operation] + CHANGEOVER_PENALTY * trial.changeover[operation]

    for job in due_date_order(shop):
        for operation in range(*shop.first_operation[job : job + 2]):
            choices = range(*shop.first_choice[operation : operation + 2])
            best = min(choices, key=lambda choice, operation=operation: score(operation, choice))
            assert builder.soonest(operation) == best
            builder.place(operation, best)
