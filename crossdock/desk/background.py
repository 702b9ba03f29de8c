"""Running the desk under `crossdock serve`, in its own process so that its faults cannot stop a night."""

import os
import socket
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from multiprocessing.connection import Connection

from crossdock.cli.startup import start_quickly
from crossdock.desk.address import DeskAddress, password
from flows.runtime.processes import descendants, kill, spawn, stop_with_parent
from schemas.errors import CrossdockError
from schemas.i18n import Joined, Phrase
from schemas.options import PlanOptions
from schemas.site import Site
from tasks.failures import failure_message

RESTART_SECONDS = 60.0
_LOOK_SECONDS = 0.5


@contextmanager
def desk_in_background(
    site: Site, options: PlanOptions, address: DeskAddress, log: Callable[[Phrase], None]
) -> Iterator[None]:
    """Keep a desk running during the block. One that stops, or cannot start, is logged and tried again."""
    over = threading.Event()

    def keep_running() -> None:
        told = ""
        while not over.is_set():
            try:
                with address.listen() as listener:
                    log(Phrase("The planner's desk: {url}", url=address.at(listener).url))
                    told = ""
                    _run_process(site, options, listener, address.names, over)
            except Exception as error:
                if str(error) != told:
                    told = str(error)
                    retry = Phrase("Nights are planned all the same, and the desk is tried again.")
                    log(Joined("\n", [failure_message(error), retry]))
                over.wait(RESTART_SECONDS)

    keeper = threading.Thread(target=keep_running, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        over.set()
        keeper.join(10)


def _run_process(
    site: Site, options: PlanOptions, listener: socket.socket, names: list[str], over: threading.Event
) -> None:
    process, pipe = spawn(_serve, site, options, listener, names)
    with closing(pipe):
        try:
            while not over.is_set():
                if pipe.poll(_LOOK_SECONDS):
                    raise CrossdockError(Phrase("The desk has stopped. {why}", why=pipe.recv()))
        except (EOFError, OSError):
            raise CrossdockError(
                Phrase("The desk has stopped, as when the machine runs out of memory.")
            ) from None
        finally:
            kill(descendants(process.pid))
            process.kill()
            process.join(10)


def _serve(
    parent: Connection, site: Site, options: PlanOptions, listener: socket.socket, names: list[str]
) -> None:
    stop_with_parent(parent, lambda: os._exit(0))
    start_quickly()
    try:
        from crossdock.desk.server import serve_desk
        from crossdock.desk.state import Desk

        # Off the main thread, the web server leaves Ctrl-C to the watchdog.
        with ThreadPoolExecutor(1) as thread:
            desk = Desk(site, options, with_prefect=True, password=password())
            thread.submit(serve_desk, desk, listener, names).result()
    except Exception as error:
        with suppress(OSError):
            parent.send(failure_message(error))
