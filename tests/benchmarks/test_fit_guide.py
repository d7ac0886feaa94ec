import inspect

import numpy as np

from benchmarks import fit_guide
from solvers.flow_shop.beam import guide_weights

SIZES = [(20, 10)]


def fitted(seed, generations):
    return fit_guide.fit(SIZES, generations, shops=2, width=2, random=np.random.default_rng(seed))


def test_the_table_is_printed_as_it_stands_in_the_source():
    table = fit_guide.source_table(guide_weights.KINDS[:3])
    assert f"[\n{table}\n    ]" in inspect.getsource(guide_weights)


def test_a_seed_fixes_the_fit():
    assert fitted(1, 2) == fitted(1, 2) != fitted(2, 2)


def test_a_short_fit_beats_its_start_on_other_shops():
    cases = fit_guide.draw(SIZES, 100, np.random.default_rng(0))
    start = guide_weights.Weights(*np.zeros(len(guide_weights.STEP)))
    before, after = (
        sum(fit_guide.makespan(case, one, 2) for case in cases) for one in (start, fitted(1, 40))
    )
    assert after < before
