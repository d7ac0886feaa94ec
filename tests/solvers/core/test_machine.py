"""Control groups as Docker, Kubernetes and systemd lay them out."""

import pytest

from solvers.core.machine import available_cores, available_memory


def machine(root, groups, files):
    for name, text in {"../../../proc/self/cgroup": groups, **files}.items():
        path = (root / "sys/fs/cgroup" / name).resolve()
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{text}\n")
    return root


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "1000 100000"}, 1),
        ("0::/", {"cpu.max": "12800000 100000"}, 64),
        ("0::/pod/api", {"pod/cpu.max": "300000 100000", "pod/api/cpu.max": "max 100000"}, 3),
        ("2:cpu,cpuacct:/docker/1f", {"cpu/cpu.cfs_quota_us": 200000, "cpu/cpu.cfs_period_us": 50000}, 4),
        ("2:cpu:/", {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}, 64),
    ],
)
def test_the_cores_keep_within_a_quota(tmp_path, monkeypatch, groups, files, cores):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64))
    assert available_cores(machine(tmp_path, groups, files)) == cores


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/pod/api", {"pod/memory.max": 2**28, "pod/api/memory.max": "max"}),
        ("4:memory:/docker/1f\n0::/", {"memory/memory.limit_in_bytes": 2**28}),
    ],
)
def test_the_memory_keeps_within_a_limit(tmp_path, groups, files):
    assert available_memory(tmp_path) > 2**28
    assert available_memory(machine(tmp_path, groups, files)) == 2**28
