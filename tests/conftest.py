from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.support.service", "tests.support.store"]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Before pytest-xdist starts its workers, each of which would compile the same kernels."""
    if session.config.pluginmanager.has_plugin("dsession"):
        from solvers.warm_up import compile_once

        compile_once()
