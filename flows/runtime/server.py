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
from flows.runtime.proxy import bypass_proxy_for_localhost
from schemas.errors import CrossdockError
from schemas.i18n import Joined, Phrase
from schemas.site import Site

LOOPBACK = "127.0.0.1"
START_SECONDS = 600
STOP_SECONDS = 10


def deployment_name(kind: str, site: Site) -> str:
    """Name a deployment after the site's folder, so that a second site does not replace the first."""
    return f"{kind}-" + "".join(letter if letter.isalnum() else "-" for letter in site.root.name)


@contextmanager
def quiet_prefect(site: Site) -> Iterator[None]:
    """Connect one run from a terminal to a server, starting one if need be. Prefect prints nothing."""
    _keep_quiet()
    with _connected(lambda home, login: _served(site, login) or _own_server(home, None)):
        yield


@contextmanager
def served_prefect(site: Site) -> Iterator[None]:
    """Connect to a server that is already running, and raise if there is none. Prefect prints nothing."""

    def running(home: Path, login: str | None) -> AbstractContextManager[str]:
        if served := _served(site, login):
            return served
        raise CrossdockError(Phrase("No Prefect server is serving {site}.", site=site.root))

    _keep_quiet()
    with _connected(running):
        yield


def _keep_quiet() -> None:
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    logging.captureWarnings(True)


@contextmanager
def serving_server(site: Site, port: int) -> Iterator[None]:
    """Connect `serve` to the configured server, or start one with a UI and note its port in the site."""

    @contextmanager
    def announced(home: Path, login: str | None) -> Iterator[str]:
        with _own_server(home, port) as url:
            with suppress(OSError):
                if site.settings_file.exists():
                    _port_file(site).parent.mkdir(parents=True, exist_ok=True)
                    _port_file(site).write_text(str(port))
            yield url

    with _connected(announced):
        yield


@contextmanager
def _connected(
    unless_configured: Callable[[Path, str | None], AbstractContextManager[str]],
) -> Iterator[None]:
    """Point Prefect at the configured server, or else at the one that `unless_configured` provides."""
    from prefect.settings import (
        PREFECT_API_AUTH_STRING,
        PREFECT_API_URL,
        get_current_settings,
        temporary_settings,
    )

    bypass_proxy_for_localhost()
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
    """Find the server of this site's `serve`. The noted port may be stale, so the server is asked."""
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
    """Give the file that notes the port. It is in the site, since `serve` often runs as another user."""
    return site.journal / "locks" / "serve.port"


def ui_address() -> str:
    """Give the address of the connected server's UI."""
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
            fault = Phrase(
                "The Prefect server at {address} wants a login. Set PREFECT_API_AUTH_STRING to "
                "NAME:PASSWORD.",
                address=ui_address(),
            )
        else:
            fault = Phrase(
                "The Prefect server at {address} does not answer. Start it, or unset PREFECT_API_URL.",
                address=ui_address(),
            )
        raise CrossdockError(Joined(" ", [fault, Phrase("--direct plans without it.")])) from error


def _flush() -> None:
    """Send the last task records and log lines while the server is still there."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=STOP_SECONDS)
    EventsWorker.drain_all(timeout=STOP_SECONDS)


@contextmanager
def _own_server(home: Path, port: int | None) -> Iterator[str]:
    """Run a Prefect server in a child process, and yield its API's address. With no port it is temporary."""
    try:
        listener = socket.create_server((LOOPBACK, port or 0))
    except OSError as error:
        raise CrossdockError(
            Phrase(
                "Port {port} is in use. If crossdock is serving already, leave it running. Otherwise choose "
                "another with --port, or set PREFECT_API_URL to use the server that is there.",
                port=str(port),
            )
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
                Phrase(
                    "Prefect's server did not start; see {log}. If prefect.db beside it is damaged, delete "
                    "it: it holds only the record of runs. --direct plans without it.",
                    log=log,
                )
            ) from error
        yield url
    finally:
        ours.close()
        process.join(START_SECONDS)
        process.kill()


def _run_server(parent: Connection, listener: socket.socket, log: Path, temporary: bool) -> None:
    """Run the server, in the child process, until the pipe closes. That happens however the parent ends."""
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
