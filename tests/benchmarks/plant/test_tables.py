from argparse import Namespace

import pytest

from benchmarks import pages
from benchmarks.plant.common import earlier_rows
from benchmarks.plant.published import distance
from benchmarks.plant.specialist import in_its_format


def test_tardiness_is_compared_by_its_sums_and_the_rest_by_the_mean():
    assert distance([2, 100], [1, 99], "tardiness") == 2
    assert distance([2, 99], [1, 99], "makespan") == pytest.approx(50)


def test_rows_that_are_not_measured_again_are_kept_unless_the_columns_changed(tmp_path):
    flags = Namespace(page=tmp_path / "page.md", quick=False)
    table = pages.table(("Set", "Gap"), [("a", "1%"), ("b", "")])
    flags.page.write_text(pages.with_section("# Page\n", "sets", table))
    assert earlier_rows(flags, "sets", ("Set", "Gap")) == {"a": ["a", "1%"], "b": ["b", ""]}
    assert earlier_rows(flags, "sets", ("Set", "Distance")) == {}


def test_a_hybrid_flow_shop_is_written_stage_by_stage():
    machines = [{"id": "B1", "group": "B"}, {"id": "A1", "group": "A"}, {"id": "A2", "group": "A"}]
    jobs = [
        {"operations": [{"machine": "A", "duration": first}, {"machine": "B", "duration": second}]}
        for first, second in ((1, 2), (3, 4), (5, 6))
    ]
    assert in_its_format({"machines": machines, "jobs": jobs}) == "3 2\n2 1\n1 3 5\n2 4 6\n"
