"""Ctrl-C within a second, whatever the solver, the compiler or Prefect is doing.

Python raises KeyboardInterrupt only between two bytecodes of the main thread, and libraries take
their time to tidy up. So a thread listens for the signal as well, and ends the process if it is
still there. That is safe: publishing survives a kill at any moment.
"""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from crossdock.cli.terminal import language_so_far
from schemas.i18n import Phrase

INTERRUPTED = Phrase("Stopped. Plans are published whole or not at all, so nothing is half written.")
GRACE_SECONDS = 0.6
SHOW_CURSOR = "\x1b[?25h"

_exiting = threading.Lock()


@contextmanager
def prompt_interrupt() -> Iterator[None]:
    """End the process within a second if Ctrl-C is pressed during the block."""
    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    before = signal.set_wakeup_fd(sender.fileno())
    listener = threading.Thread(target=_listen, args=(receiver,), daemon=True)
    listener.start()
    complain = sys.unraisablehook
    # Inside a callback from C, such as the compiler's, Python would print the interrupt's traceback.
    sys.unraisablehook = lambda lost: None if lost.exc_type is KeyboardInterrupt else complain(lost)
    try:
        yield
    except KeyboardInterrupt:
        _exit_now()
    finally:
        signal.set_wakeup_fd(before)
        with sender:
            sender.shutdown(socket.SHUT_WR)
        # A library may have swallowed the interrupt, or raised an error of its own in its place.
        listener.join()
        sys.unraisablehook = complain


def _listen(receiver: socket.socket) -> None:
    with receiver:
        while signals := receiver.recv(16):
            if signal.SIGINT in signals:
                time.sleep(GRACE_SECONDS)
                _exit_now()


def _exit_now() -> NoReturn:
    with _exiting:
        try:
            message = INTERRUPTED.render(language_so_far())
            os.write(2, f"{SHOW_CURSOR if sys.stderr.isatty() else ''}\n{message}\n".encode())
        finally:
            os._exit(1)
