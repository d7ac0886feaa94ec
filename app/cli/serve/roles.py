"""What `taktline serve`, `api` and `worker` do."""

import logging
import os
from argparse import Namespace
from contextlib import ExitStack, suppress
from functools import partial

from pydantic import ValidationError
from redis import RedisError

from app.cli.serve.listening import listen, url
from solvers.core.machine import available_cores
from solvers.core.solver import MOST_DEFAULT_THREADS
from solvers.core.values.faults import suggestion
from workers.lifecycle import Leaving, start_module
from workers.logs import log, start_logging
from workers.processes.child import Child
from workers.processes.supervisor import running_store, supervise
from workers.settings import PREFIX, CannotStart, Settings
from workers.store import embedded
from workers.store.clients import connect, store_url
from workers.store.runs import Store
from workers.store.suitability import require_suitable, risks
from workers.store.troubles import Unsuitable

_WORKERS = 4
"""More than a small machine has cores, so that a long run does not hold up a short one."""


def load_settings(flags: Namespace) -> Settings:
    given = {name: value for name, value in vars(flags).items() if name in Settings.model_fields}
    given = {name: value for name, value in given.items() if value is not None}
    try:
        settings = Settings(**given)
    except ValidationError as error:
        faults = []
        for fault in error.errors():
            name = str(fault["loc"][0])
            source = f"--{name.replace('_', '-')}" if name in given else PREFIX + name.upper()
            faults.append(f"{source}: {fault['msg'].removeprefix('Value error, ')}.")
        raise CannotStart(" ".join(faults)) from None
    if getattr(flags, "share_cores", False) and settings.threads is None:
        settings.threads = min(MOST_DEFAULT_THREADS, max(1, available_cores() // (settings.workers or 1)))
    start_logging(flags.command, settings)
    known = [PREFIX + name.upper() for name in Settings.model_fields]
    for name in os.environ:
        if name.startswith(PREFIX) and name not in known:
            log(f"There is no setting {name}.{suggestion(name, known)}", logging.WARNING)
    return settings


def _check_store(settings: Settings, *, warn: bool = False) -> None:
    """A store that does not answer yet is waited for. An API checks it then, and gives its own warnings."""
    with suppress(RedisError), connect(settings) as client:
        try:
            require_suitable(client)
        except Unsuitable as error:
            raise CannotStart(str(error)) from None
        for risk in risks(client) if warn else []:
            log(risk, logging.WARNING)


def serve(settings: Settings) -> None:
    leaving = Leaving()
    leaving.listen()
    with ExitStack() as stack:
        listener = stack.enter_context(listen(settings))
        store = None
        if settings.redis_url is None:
            reserved = stack.enter_context(embedded.reserve(settings.data_dir))
            store = stack.enter_context(running_store(reserved, settings, leaving))
            log(f"Keeping runs in {reserved.directory}")
        else:
            _check_store(settings)
        workers = _WORKERS if settings.workers is None else settings.workers
        # The roles read the environment afresh, where a flag may have overridden a value that is not valid.
        settled = {"REDIS_URL": store_url(settings), "PORT": settings.port, "WORKERS": workers}
        settled |= {"HOST": settings.host, "DATA_DIR": settings.data_dir}
        environment = {PREFIX + name: str(value) for name, value in settled.items()}
        start = partial(start_module, environment=environment)
        pid, descriptor = os.getpid(), listener.fileno()
        roles = [Child("API", partial(start, "app.http.process", pid, descriptor, pass_fds=[descriptor]))]
        if workers:
            roles.append(Child("worker pool", partial(start, "workers.processes.pool", pid, workers)))
        log(f"Listening on {url(listener)}")
        supervise(roles, store, leaving, _Greeter(Store(settings), url(listener)))


class _Greeter:
    """Says once that the service is ready."""

    def __init__(self, store: Store, address: str) -> None:
        self._store: Store | None = store
        self._address = address

    def __call__(self) -> None:
        with suppress(RedisError):
            if self._store and self._store.census().workers:
                log(f"Ready. Open {self._address}/ or {self._address}/docs")
                self._store = None


def api(settings: Settings) -> None:
    from app.http.process import run_api

    _check_store(settings)
    with listen(settings) as listener:
        log(f"Listening on {url(listener)}")
        run_api(settings, listener)


def worker(settings: Settings) -> None:
    from workers.processes.pool import run_workers

    if settings.workers == 0:
        raise CannotStart("`taktline worker` needs at least 1 worker.")
    _check_store(settings, warn=True)
    run_workers(settings, settings.workers or 1)
