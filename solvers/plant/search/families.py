"""Operations that need no changeover between them, which moves try to bring together."""

import numpy as np

from solvers.core.arrays import Ints


def family_groups(keys: Ints) -> Ints:
    """[3, operation]: the operations by their keys, and where each one's kin begin and end in that row."""
    grouped = np.argsort(keys, kind="stable")
    in_order = keys[grouped]
    return np.array([grouped, np.searchsorted(in_order, keys), np.searchsorted(in_order, keys, "right")])
