import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from solvers.flow_shop.beam.shortlist import make_shortlist, prune


@given(
    st.integers(1, 40), st.lists(st.tuples(st.integers(-9, 9), st.integers(0, 60)), min_size=1, max_size=80)
)
def test_it_keeps_the_best_entry_of_each_of_the_best_keys(width, entries):
    shortlist = make_shortlist(width, len(entries) + 32)
    scores, keys = zip(*entries, strict=True)
    shortlist.scores[: len(entries)] = scores
    shortlist.keys[: len(entries)] = keys
    shortlist.links[: len(entries)] = np.arange(len(entries))
    kept, _ = prune(shortlist, len(entries))
    best_of_each = {key: min(score for score, other in entries if other == key) for key in keys}
    chosen = [entries[link] for link in shortlist.links[:kept]]
    assert sorted(score for score, _ in chosen) == sorted(best_of_each.values())[:width]
    assert len({key for _, key in chosen}) == kept
