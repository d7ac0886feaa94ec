import pickle
import zoneinfo

import pytest
from pydantic import ValidationError

from solvers.core.values.clock import Clock
from solvers.core.values.zones import zone_named


def test_a_zone_comes_from_the_package_and_not_from_the_system(tmp_path):
    (tmp_path / "America").mkdir()
    (tmp_path / "America/Vancouver").write_bytes(b"no zone at all")
    zone_named.cache_clear()
    zoneinfo.reset_tzpath([str(tmp_path)])
    try:
        clock = Clock(origin="2027-01-11T13:00:00Z", unit="minutes", timezone="America/Vancouver")
        assert clock.timestamp(0) == "2027-01-11T06:00:00-07:00"
        assert pickle.loads(pickle.dumps(clock.zone)) is clock.zone
    finally:
        zoneinfo.reset_tzpath()


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("CST", "America/Chicago or Asia/Shanghai"),
        ("UTC+1", "leave timezone out"),
        ("Pacific Standard Time", "America/Los_Angeles"),
        ("new york", "Did you mean 'America/New_York'"),
        ("Europe/Berln", "Did you mean 'Europe/Berlin'"),
    ],
)
def test_an_unknown_zone_gets_advice(name, advice):
    with pytest.raises(ValidationError, match=advice):
        Clock(origin="2027-01-11T13:00:00Z", unit="minutes", timezone=name)
