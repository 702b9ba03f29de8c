"""The security checks before any routing: who may ask, and what a browser may do with the answer."""

import secrets
from collections.abc import Awaitable, Callable, Collection
from urllib.parse import urlsplit

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from starlette.concurrency import run_in_threadpool

from crossdock.desk.context import PageContext
from schemas.i18n import Phrase
from tasks.limits import MB, TRAVEL_FILE_BYTES

REQUEST_BYTES = TRAVEL_FILE_BYTES + MB
LOGIN_BYTES = 10_000
# The report's map and timeline place things with style attributes, which can run and fetch nothing.
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; "
    "img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
HEADERS = {
    "Content-Security-Policy": POLICY,
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """Middleware that checks a request's host, origin, password and size, and adds the security headers."""

    def __init__(self, names: Collection[str]) -> None:
        self._names = {name.lower() for name in names}

    async def __call__(self, request: Request, route: Callable[[Request], Awaitable[Response]]) -> Response:
        response = await run_in_threadpool(self._refusal, request) or await route(request)
        for name, value in HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    def _refusal(self, request: Request) -> Response | None:
        if not self._is_own_host(request) or _is_from_elsewhere(request):
            message = Phrase("The desk answers only at its own address. Type that address into the browser.")
            return _refuse(request, 403, message)
        is_let_in = has_given_password(request)
        if not is_let_in and not request.scope["path"].startswith(("/login", "/static/")):
            return RedirectResponse("/login", 303)
        # The server holds a request to the length that it declares.
        size = int(request.headers.get("content-length", 0))
        if "transfer-encoding" in request.headers or size > (REQUEST_BYTES if is_let_in else LOGIN_BYTES):
            return _refuse(request, 413, Phrase("That is too much at once. Send fewer or smaller files."))
        return None

    def _is_own_host(self, request: Request) -> bool:
        """Is the host the desk's own? Another name may be a stranger's, pointed here to fool the browser."""
        reached_at, _ = request.scope["server"]
        try:
            host = urlsplit(f"//{request.headers.get('host', '')}")
        except ValueError:
            return False
        return host.username is None and host.hostname in {*self._names, reached_at}


def cookie_name(request: Request) -> str:
    """Name the session cookie after the port, since browsers share cookies between a machine's ports."""
    return f"desk{request.scope['server'][1]}"


def has_given_password(request: Request) -> bool:
    """Has this browser logged in? It is also true where no password is set."""
    desk, cookie = request.app.state.desk, request.cookies.get(cookie_name(request), "")
    return not desk.password or secrets.compare_digest(cookie.encode(), desk.session.encode())


def _is_from_elsewhere(request: Request) -> bool:
    """Did another site send this? A followed link does not count, since it changes and reveals nothing."""
    headers = request.headers
    own = tuple(f"{scheme}://{headers['host']}/" for scheme in ("http", "https"))
    if "origin" in headers:
        return f"{headers['origin']}/" not in own
    if request.method == "GET" and headers.get("sec-fetch-dest", "document") == "document":
        return False
    is_own_fetch = headers.get("sec-fetch-site", "none") in ("same-origin", "none")
    return not (is_own_fetch and headers.get("referer", own[0]).startswith(own))


def _refuse(request: Request, status_code: int, message: Phrase) -> Response:
    return PageContext(request).render("desk/refused.html", status_code, message=message)
