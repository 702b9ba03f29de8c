"""Prefect's server and runner, as a child process of `serve` that may fail, hang, and be started again."""

import datetime as dt
import os
import signal
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection

import psutil

from flows.night.schedule import Night
from flows.runtime.local_state import LocalState
from flows.runtime.processes import descendants, kill, spawn, stop_with_parent
from flows.runtime.server import START_SECONDS, deployment_name
from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Phrase
from schemas.options import PlanOptions
from schemas.settings import Settings
from schemas.site import Site
from tasks.clock import Clock
from tasks.failures import failure_message

STOP_SECONDS = 60
PICK_UP = dt.timedelta(minutes=2)
"""Prefect starts a run within seconds of its time, or not at all."""


@dataclass(frozen=True)
class Ready:
    """What the child process sends once it is serving."""

    ui_address: str
    has_night_queued: bool


class PrefectProcess:
    """The child process, and all that it has started."""

    def __init__(self, site: Site, settings: Settings, options: PlanOptions, port: int, clock: Clock) -> None:
        self.ready: Ready | None = None
        self._site, self._clock = site, clock
        self._ready_at = clock.now()
        self._start_by = time.monotonic() + START_SECONDS + STOP_SECONDS
        self._descendants: set[psutil.Process] = set()
        self._process, self._pipe = spawn(_serve, site, settings, options, port)

    def check(self, wait: float = 0) -> None:
        """Take in news from the process. Raises if it has ended, or takes too long to start."""
        # Noted while it lives, because orphans cannot be traced to it.
        self._descendants = {member for member in self._descendants if member.is_running()}
        self._descendants.update(descendants(self._process.pid))
        try:
            news = self._pipe.recv() if self._pipe.poll(wait) else None
        except (EOFError, OSError):
            news = CrossdockError(Phrase("Prefect stopped. Look for a full disk or a lack of memory."))
        if isinstance(news, CrossdockError):
            raise news
        if news:
            self.ready, self._ready_at = news, self._clock.now()
        if not self.ready and time.monotonic() > self._start_by:
            raise CrossdockError(
                Phrase(
                    "Prefect did not start in {count} minutes. Restart the machine.",
                    count=START_SECONDS // 60,
                )
            )

    def may_still_start(self, night: Night) -> bool:
        """Is there still time for Prefect to start this night's run?"""
        if not self.ready or (night.start < self._ready_at and not self.ready.has_night_queued):
            return False
        return self._clock.now() < max(night.start, self._ready_at) + PICK_UP

    def night_runs(self) -> list[psutil.Process]:
        """List the processes of nightly runs. The system is asked, as Prefect's record may be stuck."""
        found = []
        for process in descendants(self._process.pid):
            with suppress(psutil.Error):
                if process.environ().get("PREFECT__DEPLOYMENT_NAME") == deployment_name(
                    "nightly", self._site
                ):
                    found.append(process)
        return found

    def stop_night_runs(self) -> None:
        """Kill the nightly runs, as overdue."""
        runs = self.night_runs()
        with suppress(psutil.Error):
            # Or Prefect's report of the kill would blame a lack of state.
            LocalState(self._site).put("overdue", [run.environ().get("PREFECT__FLOW_RUN_ID") for run in runs])
        kill(runs)

    def stop(self) -> None:
        self._descendants.update(descendants(self._process.pid))
        self._pipe.close()
        try:
            self._process.join(STOP_SECONDS)
        finally:
            self._process.kill()
            kill(self._descendants)


def _serve(parent: Connection, site: Site, settings: Settings, options: PlanOptions, port: int) -> None:
    stop_with_parent(parent, _shut_down)
    try:
        from flows.runtime.deployments import serve

        serve(site, settings, options, port, lambda address, queued: parent.send(Ready(address, queued)))
    except Exception as error:
        kind = InputRefused if isinstance(error, InputRefused) else CrossdockError
        with suppress(OSError):
            parent.send(kind(failure_message(error)))


def _shut_down() -> None:
    """Have Prefect's runner stop its runs, by a SIGTERM that it can handle on Windows too, and then exit."""
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGTERM)
    else:
        os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(STOP_SECONDS)
    kill(descendants(os.getpid()))
    os._exit(1)
