"""Child processes that run the product's own code, and that can be stopped whatever they are doing."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

import psutil


def spawn(target: Callable[..., None], *arguments: object) -> tuple[BaseProcess, Connection]:
    """Start `target` in a child process, with its end of a pipe as the first argument.

    The pipe closes however this process ends.
    """
    # Or Python would look for every module in the working folder first.
    os.environ["PYTHONSAFEPATH"] = "1"
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=target, args=(theirs, *arguments))
    with theirs:
        process.start()
    return process, ours


def stop_with_parent(parent: Connection, stop: Callable[[], object]) -> None:
    """In a child, leave Ctrl-C to the parent, and call `stop` when the parent's pipe closes."""

    def wait() -> None:
        with suppress(OSError):
            parent.poll(None)
        stop()

    # A handler, because the child's own children would inherit SIG_IGN.
    signal.signal(signal.SIGINT, lambda *_: None)
    threading.Thread(target=wait, daemon=True).start()


def descendants(pid: int | None) -> list[psutil.Process]:
    """List a process's children, and theirs."""
    with suppress(psutil.Error):
        return psutil.Process(pid).children(recursive=True)
    return []


def kill(processes: Iterable[psutil.Process]) -> None:
    """Kill processes with all their children. It is safe, since a plan is published whole or not at all."""
    for process in processes:
        with suppress(psutil.Error):
            for member in [*process.children(recursive=True), process]:
                with suppress(psutil.Error):
                    member.kill()
