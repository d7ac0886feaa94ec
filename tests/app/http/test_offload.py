import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.http import offload


def test_a_pool_that_closes_under_a_submission_is_replaced_but_the_works_own_error_stays(monkeypatch):
    class Closing:
        def submit(self, *_):
            raise OSError("handle is closed")

    with ThreadPoolExecutor(1) as sound:
        pools = iter([Closing(), sound])
        monkeypatch.setenv("PYTHONWARNINGS", "")
        monkeypatch.setattr(offload, "ProcessPoolExecutor", lambda *_: next(pools))
        run = offload.Offload()
        assert asyncio.run(run(abs, -3)) == 3
        with pytest.raises(ValueError, match="invalid literal"):
            asyncio.run(run(int, "x"))
