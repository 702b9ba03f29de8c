"""The desk as a web application."""

from collections.abc import Collection

from fastapi import FastAPI

from crossdock.desk.errors import show_errors_as_pages
from crossdock.desk.guard import Guard
from crossdock.desk.pages import (
    accounts,
    assets,
    calendar,
    close_day,
    day_files,
    day_plan,
    editor,
    file_layout,
    history,
    incident,
    input_files,
    login,
    messages,
    phoned_in,
    progress,
    service,
    simulation,
    site,
    versions,
)
from crossdock.desk.state import Desk

PAGES = (
    accounts,
    assets,
    calendar,
    close_day,
    day_files,
    day_plan,
    editor,
    file_layout,
    incident,
    login,
    history,
    messages,
    phoned_in,
    progress,
    input_files,
    service,
    simulation,
    site,
    versions,
)


def create_app(desk: Desk, host_names: Collection[str] = ()) -> FastAPI:
    """Build the application. It answers at `host_names`, and at the address on which it is reached."""
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.state.desk = desk
    for page in PAGES:
        app.include_router(page.router)
    show_errors_as_pages(app)
    app.middleware("http")(Guard(host_names))  # Added last, so it is asked first.
    return app
