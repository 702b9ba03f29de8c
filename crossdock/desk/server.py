"""Running the desk."""

import socket
import threading
from collections.abc import Collection
from contextlib import suppress

import uvicorn

from crossdock.desk.app import create_app
from crossdock.desk.state import Desk

STOP_SECONDS = 2


def serve_desk(desk: Desk, listener: socket.socket, host_names: Collection[str]) -> None:
    """Until Ctrl-C. A job that is cut short then has published whole or not at all."""
    threading.Thread(target=_load_solver, daemon=True).start()
    web_server(desk, host_names).run([listener])


def web_server(desk: Desk, host_names: Collection[str] = ()) -> uvicorn.Server:
    config = uvicorn.Config(
        create_app(desk, host_names),
        log_config=None,
        log_level="error",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=STOP_SECONDS,
    )
    return uvicorn.Server(config)


def _load_solver() -> None:
    """Now, so that the first plan or moved stop does not wait for it. That is also where a fault is told."""
    with suppress(Exception):
        from solver.search.warm_up import warm_up

        warm_up(lambda progress: None)
