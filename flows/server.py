"""Reach a Prefect server: the configured one, or else one on loopback that ends when this process does."""

import logging
import multiprocessing
import os
import signal
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from urllib.parse import urlsplit

from schemas.errors import CrossdockError

LOOPBACK = "127.0.0.1"
START_SECONDS = 600
STOP_SECONDS = 10


@contextmanager
def quiet_prefect() -> Iterator[None]:
    """For one run from a terminal. Prefect's log goes to the server only."""
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    logging.captureWarnings(True)
    with prefect_server():
        yield


@contextmanager
def prefect_server(port: int | None = None) -> Iterator[None]:
    """A server of our own is temporary unless `port` asks for a UI and a schedule."""
    from prefect.settings import (
        PREFECT_API_AUTH_STRING,
        PREFECT_API_URL,
        get_current_settings,
        temporary_settings,
    )

    settings = get_current_settings()
    if settings.api.url:
        _check_health()
        yield
        return

    # An office's proxy cannot reach this machine's loopback.
    os.environ["no_proxy"] = f"{os.environ.get('no_proxy') or os.environ.get('NO_PROXY', '')},{LOOPBACK}"
    login = settings.api.auth_string or settings.server.api.auth_string
    with (
        _own_server(settings.home, port) as url,
        temporary_settings({PREFECT_API_URL: url, PREFECT_API_AUTH_STRING: login}),
    ):
        try:
            yield
        except Exception:
            _flush()
            raise
        _flush()


def ui_address() -> str:
    from prefect.settings import get_current_settings

    url = urlsplit(get_current_settings().api.url or "")
    return f"{url.scheme}://{url.netloc.rpartition('@')[2]}"  # Without any password in it.


def _check_health() -> None:
    from prefect import get_client

    try:
        with get_client(sync_client=True) as client:
            client.read_flows(limit=1)
    except Exception as error:
        if getattr(getattr(error, "response", None), "status_code", None) == 401:
            fault = "wants a login. Set PREFECT_API_AUTH_STRING to NAME:PASSWORD"
        else:
            fault = "does not answer. Start it, or unset PREFECT_API_URL"
        raise CrossdockError(
            f"The Prefect server at {ui_address()} {fault}. --direct plans without it."
        ) from error


def _flush() -> None:
    """Send the last task records and log lines while the server is still there."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=STOP_SECONDS)
    EventsWorker.drain_all(timeout=STOP_SECONDS)


@contextmanager
def _own_server(home: Path, port: int | None) -> Iterator[str]:
    try:
        listener = socket.create_server((LOOPBACK, port or 0))
    except OSError as error:
        raise CrossdockError(
            f"Port {port} is in use. If crossdock is serving already, leave it running. Otherwise choose "
            "another with --port, or set PREFECT_API_URL to use the server that is there."
        ) from error
    home.mkdir(parents=True, exist_ok=True)
    log = home / "crossdock-server.log"
    spawn = multiprocessing.get_context("spawn")
    ours, theirs = spawn.Pipe()
    process = spawn.Process(target=_run_server, args=(listener, theirs, log, port is None), daemon=True)
    with listener, theirs:
        url = f"http://{LOOPBACK}:{listener.getsockname()[1]}/api"
        process.start()
    try:
        try:
            if not ours.poll(START_SECONDS):
                raise TimeoutError
            ours.recv()
        except (EOFError, OSError) as error:
            raise CrossdockError(
                f"Prefect's server did not start; see {log}. --direct plans without it."
            ) from error
        yield url
    finally:
        ours.close()
        process.join(START_SECONDS)
        process.kill()


def _run_server(listener: socket.socket, parent: Connection, log: Path, temporary: bool) -> None:
    """The child process. It ends when the pipe closes, which happens however the parent ends."""
    # The server must outlive a Ctrl-C for long enough to record it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with log.open("a") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    origin = f"http://{LOOPBACK}:{listener.getsockname()[1]}"
    os.environ["PREFECT_UI_ENABLED"] = str(not temporary)
    os.environ.setdefault("PREFECT_UI_API_URL", "/api")
    os.environ.setdefault("PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT", "false")
    # By default any page open in a browser on this machine could start runs.
    os.environ.setdefault("PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS", origin)

    import uvicorn
    from filelock import FileLock
    from prefect.server.api.server import create_app

    server = uvicorn.Server(uvicorn.Config(create_app(ephemeral=temporary, final=True), log_level="error"))
    serving = threading.Thread(target=server.run, args=([listener],), daemon=True)
    with suppress(OSError):
        # Two first starts would race in the database's migrations, and one cut short could spoil it.
        with FileLock(log.with_suffix(".lock")):
            if not parent.poll():
                serving.start()
            while serving.is_alive() and not server.started:
                time.sleep(0.05)
        if server.started:
            parent.send("ready")
            parent.poll(None)
    server.should_exit = True
    if serving.is_alive():
        serving.join(STOP_SECONDS)
    os._exit(0)
