"""Publishing in a process of its own, which is killed or runs out of disk."""

import multiprocessing
import os
import signal
import sys
from dataclasses import replace
from functools import partial

from flows.day import publish as versions
from schemas.options import PlanOptions
from tasks import disk
from tasks.publish import publish
from tasks.store import actuals, archive
from tasks.store.errors import StorageFailed
from tests.tasks.store.plans import seed_plan

FAILED, WARNED = 3, 4

_processes = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
_processes.set_forkserver_preload([__name__, "pyarrow.dataset", "pyarrow.parquet"])


def start(target, site, day, seeds, *arguments):
    """Run `target`, handing it a function that publishes each seed's plan and returns the warnings."""
    plans = [replace(seed_plan(seed), date=day.date) for seed in seeds]
    return start_with(target, partial(_publish, site, day, plans), *arguments)


def start_with(target, run, *arguments):
    process = _processes.Process(target=target, args=(run, *arguments))
    process.start()
    return process


def _publish(site, day, plans):
    return [
        str(text)
        for plan in plans
        for text in publish(site, day, plan, PlanOptions(seed=plan.solver.seed)).warnings
    ]


def choose(function, *arguments):
    """Publish a draft or restore a version. The papers would only slow it."""
    versions.draw = None
    return function(*arguments)


def exit_status(process):
    process.join(60)
    if process.is_alive():
        process.kill()
        raise TimeoutError
    return process.exitcode


def publish_until_killed(run, step, within, can_exchange):
    """Die just before the given step. A step is a line of the store's code that changes the disk.

    With `within`, only the steps inside functions of those names count.
    """
    seen = set()

    def count_step(event, arguments):
        writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if not (writes or event in ("os.rename", "os.remove", "os.rmdir", "database")):
            return
        frame, lines = sys._getframe(1), []
        while frame:
            if frame.f_globals["__name__"].startswith("tasks."):
                lines.append((frame.f_code, frame.f_lineno))
            frame = frame.f_back
        if lines and (not within or any(code.co_name in within for code, _ in lines)):
            seen.add((*lines, sys._getframe(1).f_lineno))
        if len(seen) > step:
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

    def insert(db, record):
        original_insert(_Audited(db), record)

    original_insert, archive.insert = archive.insert, insert
    insert_actuals = actuals._insert
    actuals._insert = lambda db, *arguments: insert_actuals(_Audited(db), *arguments)
    if not can_exchange:
        disk.exchange = lambda first, second: False
    sys.addaudithook(count_step)
    run()


class _Audited:
    """DuckDB writes from C++, unseen by audit hooks, so the steps of a transaction are announced."""

    def __init__(self, db):
        self._db = db

    def __getattr__(self, name):
        return getattr(self._db, name)

    def commit(self):
        sys.audit("database")
        self._db.commit()
        sys.audit("database")


def publish_with_room_for(run, file_bytes):
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (file_bytes, file_bytes))
    try:
        sys.exit(WARNED if run() else 0)
    except StorageFailed:
        sys.exit(FAILED)


def publish_calmly(run):
    assert run() == []
