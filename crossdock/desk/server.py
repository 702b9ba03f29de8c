"""Running the desk."""

import datetime as dt
import socket
import threading
from collections.abc import Collection
from contextlib import suppress

import uvicorn

from crossdock.desk.app import create_app
from crossdock.desk.checking import check_files
from crossdock.desk.context import templates
from crossdock.desk.published import report_of, version_of
from crossdock.desk.state import Desk
from flows.day.edit import HandDraft
from tasks.clock import Clock
from tasks.edit import MoveStop
from tasks.input_folder import inbox_dates
from tasks.store import Catalogue, pack_version

STOP_SECONDS = 2


def serve_desk(desk: Desk, listener: socket.socket, host_names: Collection[str]) -> None:
    """Serve the desk until Ctrl-C. A job that is cut short then has published whole or not at all."""
    threading.Thread(target=_warm_caches, args=(desk,), daemon=True).start()
    web_server(desk, host_names).run([listener])


def web_server(desk: Desk, host_names: Collection[str] = ()) -> uvicorn.Server:
    """Make the uvicorn server for a desk, without starting it."""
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


def _warm_caches(desk: Desk) -> None:
    """Load the templates, the nearest day and the solver. A fault is left for the page that meets it."""
    for prepare in _compile_pages, _open_nearest_day, _load_solver, _price_an_edit:
        with suppress(Exception):
            prepare(desk)


def _compile_pages(desk: Desk) -> None:
    desk.readable_settings()
    pages = templates(desk.language or "en")
    for name in pages.list_templates(["html"]):
        pages.get_template(name)


def _open_nearest_day(desk: Desk) -> None:
    date = _nearest_date(desk)
    check_files(desk.site, date)
    catalogue = Catalogue(desk.site)
    report_of(catalogue, version_of(catalogue, date), desk.language or "en")


def _nearest_date(desk: Desk) -> dt.date:
    return min(inbox_dates(desk.site), key=lambda date: abs(date - Clock().now().date()))


def _price_an_edit(desk: Desk) -> None:
    """Put a stop back on its own truck, and store nothing. That loads all that a first edit needs."""
    draft = HandDraft(desk.site, version_of(Catalogue(desk.site), _nearest_date(desk)))
    pack_version(draft.version)
    stop = draft.version.plan.stops.to_dict("records")[-1]
    draft.price(MoveStop(stop["customer_id"], stop["truck_id"], from_truck=stop["truck_id"]), desk.options)


def _load_solver(desk: Desk) -> None:
    from solver.search.warm_up import warm_up

    warm_up(lambda progress: None)
