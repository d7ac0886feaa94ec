import numpy as np

from solvers.flow_shop.prepared_shop import make_shop


def test_a_job_repeats_only_an_equal_neighbour():
    shop = make_shop(np.array([[1, 2], [1, 3], [1, 2], [1, 2]]))
    assert shop.repeats(np.arange(4)).tolist() == [False, False, False, True]
    assert shop.repeats(shop.grouped).tolist() == [False, True, True, False]
