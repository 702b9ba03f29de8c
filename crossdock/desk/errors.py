"""Showing every failure as a page with a remedy."""

from collections.abc import Awaitable, Callable

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException

from crossdock.desk.context import PageContext
from crossdock.desk.error_lines import error_lines
from crossdock.desk.guard import has_given_password
from schemas.errors import InputRefused
from schemas.i18n import Phrase


def show_errors_as_pages(app: FastAPI) -> None:
    """Make the application answer any error with a page in the site's language."""
    app.add_exception_handler(HTTPException, _error_page)
    app.add_exception_handler(RequestValidationError, _error_page)

    # A handler for Exception would run outside the guard, and its page would lack the guard's headers.
    @app.middleware("http")
    async def catch(request: Request, route: Callable[[Request], Awaitable[Response]]) -> Response:
        try:
            return await route(request)
        except Exception as error:
            return await run_in_threadpool(_error_page, request, error)


def _error_page(request: Request, error: Exception) -> Response:
    status_code, lines = _status_and_lines(error)
    if not has_given_password(request):
        return PageContext(request).render("desk/refused.html", status_code, message=lines[0])
    return PageContext(request).render("desk/error.html", status_code, lines=lines, back=None)


def _status_and_lines(error: Exception) -> tuple[int, list[Phrase]]:
    is_bad_address = isinstance(error, RequestValidationError) and error.errors()[0]["loc"][0] == "path"
    if is_bad_address or (isinstance(error, HTTPException) and error.status_code in (404, 405)):
        return 404, [Phrase("There is no such page. Go back, or start again from the calendar.")]
    if isinstance(error, RequestValidationError | HTTPException):
        return 400, [Phrase("The form was not filled in as it should be. Go back and check each box.")]
    return 400 if isinstance(error, InputRefused) else 500, error_lines(error)
