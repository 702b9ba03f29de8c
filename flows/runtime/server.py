"""Reach a Prefect server: the configured one, that of `serve`, or else one that ends with this process."""

import logging
import os
import signal
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from urllib.parse import urlsplit

from flows.runtime.processes import spawn
from flows.runtime.proxy import spare_this_machine
from schemas.errors import CrossdockError
from schemas.site import Site

LOOPBACK = "127.0.0.1"
START_SECONDS = 600
STOP_SECONDS = 10


def deployment_name(kind: str, site: Site) -> str:
    """Named after the folder, so that a second site on the server does not replace the first."""
    return f"{kind}-" + "".join(letter if letter.isalnum() else "-" for letter in site.root.name)


@contextmanager
def quiet_prefect(site: Site) -> Iterator[None]:
    """For one run from a terminal. Prefect's log goes to the server only."""
    _keep_quiet()
    with _reaching(lambda home, login: _served(site, login) or _own_server(home, None)):
        yield


@contextmanager
def served_prefect(site: Site) -> Iterator[None]:
    """Likewise, for someone who cannot wait for a server to start. Raises if there is none."""

    def running(home: Path, login: str | None) -> AbstractContextManager[str]:
        if served := _served(site, login):
            return served
        raise CrossdockError(f"No Prefect server is serving {site.root}.")

    _keep_quiet()
    with _reaching(running):
        yield


def _keep_quiet() -> None:
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    logging.captureWarnings(True)


@contextmanager
def serving_server(site: Site, port: int) -> Iterator[None]:
    """A server of our own has a UI and a schedule, and leaves word in the site for `crossdock plan`."""

    @contextmanager
    def announced(home: Path, login: str | None) -> Iterator[str]:
        with _own_server(home, port) as url:
            with suppress(OSError):
                if site.settings_file.exists():
                    _port_file(site).parent.mkdir(parents=True, exist_ok=True)
                    _port_file(site).write_text(str(port))
            yield url

    with _reaching(announced):
        yield


@contextmanager
def _reaching(unless_configured: Callable[[Path, str | None], AbstractContextManager[str]]) -> Iterator[None]:
    from prefect.settings import (
        PREFECT_API_AUTH_STRING,
        PREFECT_API_URL,
        get_current_settings,
        temporary_settings,
    )

    spare_this_machine()
    settings = get_current_settings()
    if settings.api.url:
        _check_health()
        yield
        return

    login = settings.api.auth_string or settings.server.api.auth_string
    with (
        unless_configured(settings.home, login.get_secret_value() if login else None) as url,
        temporary_settings({PREFECT_API_URL: url, PREFECT_API_AUTH_STRING: login}),
    ):
        try:
            yield
        except Exception:
            _flush()
            raise
        _flush()


def _served(site: Site, login: str | None) -> AbstractContextManager[str] | None:
    """The word may be stale, or another machine's, so the server is asked whether it serves this site."""
    import httpx

    with suppress(OSError, ValueError, KeyError, TypeError, httpx.HTTPError, httpx.InvalidURL):
        url = f"http://{LOOPBACK}:{int(_port_file(site).read_text())}/api"
        name, _, password = (login or "").partition(":")
        deployment = httpx.get(
            f"{url}/deployments/name/crossdock-plan/{deployment_name('manual', site)}",
            auth=(name, password) if login else None,
            timeout=STOP_SECONDS,
            trust_env=False,
        )
        if deployment.json()["parameters"]["site"] == str(site.root):
            return nullcontext(url)
    return None


def _port_file(site: Site) -> Path:
    """In the site, since `serve` often runs as another user."""
    return site.journal / "locks" / "serve.port"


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
    with listener:
        url = f"http://{LOOPBACK}:{listener.getsockname()[1]}/api"
        process, ours = spawn(_run_server, listener, log, port is None)
    try:
        try:
            if not ours.poll(START_SECONDS):
                raise TimeoutError
            ours.recv()
        except (EOFError, OSError) as error:
            raise CrossdockError(
                f"Prefect's server did not start; see {log}. If prefect.db beside it is damaged, delete it: "
                "it holds only the record of runs. --direct plans without it."
            ) from error
        yield url
    finally:
        ours.close()
        process.join(START_SECONDS)
        process.kill()


def _run_server(parent: Connection, listener: socket.socket, log: Path, temporary: bool) -> None:
    """The child process. It ends when the pipe closes, which happens however the parent ends."""
    # The server must outlive a Ctrl-C for long enough to record it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with log.open("a") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    origin = f"http://{LOOPBACK}:{listener.getsockname()[1]}"
    os.environ["PREFECT_UI_ENABLED"] = str(not temporary)
    # By default the UI is unpacked into the installation, which may be read-only.
    os.environ.setdefault("PREFECT_UI_STATIC_DIRECTORY", str(log.with_name("crossdock-ui")))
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
