"""Give up on a call that hangs, as every read does on a share whose server is gone."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from typing import ParamSpec, TypeVar

from schemas.errors import CrossdockError
from schemas.i18n import Phrase

P = ParamSpec("P")
R = TypeVar("R")

TIMEOUT_SECONDS = 60

_stuck: dict[object, threading.Thread] = {}


class NoAnswer(CrossdockError, TimeoutError):
    """A read of the site did not return in time."""


def with_timeout(function: Callable[P, R], /, *args: P.args, **kwargs: P.kwargs) -> R:
    """Call a function on a thread, and raise NoAnswer if it takes too long.

    A thread cannot be stopped, so a function is not called again while it hangs.
    """
    if not (function in _stuck and _stuck[function].is_alive()):
        result: Future[R] = Future()

        def call() -> None:
            try:
                result.set_result(function(*args, **kwargs))
            except BaseException as error:
                result.set_exception(error)

        thread = threading.Thread(target=copy_context().run, args=(call,), daemon=True)
        thread.start()
        thread.join(TIMEOUT_SECONDS)
        if result.done():
            return result.result()
        _stuck[function] = thread
    raise NoAnswer(Phrase("The site's folder does not answer. Check the disk or the share that it is on."))
