"""Send one message to one address, once. Every message leaves by here, the test message too."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from typing import TYPE_CHECKING

from flows.runtime.proxy import bypass_proxy_for_localhost

if TYPE_CHECKING:
    import apprise

MOST_CHARACTERS = 3500
BRIEF_CHARACTERS = 900
"""For an address that refuses the whole, as a gateway may whose limit Apprise cannot know."""
TIMEOUT_SECONDS = 10
_GAP = "\n[...]\n"

_is_private = ContextVar("is_private", default=False)

# These quote addresses. Filters, because Prefect switches loggers back on.
logging.getLogger("apprise").addFilter(lambda _: False)
for _logger in "httpx", "httpcore.connection", "urllib3.connection", "urllib3.connectionpool":
    logging.getLogger(_logger).addFilter(lambda _: not _is_private.get())


@cache
def is_address(address: str) -> bool:
    """Is it an address that Apprise can send to?"""
    with suppress(Exception):
        return bool(_services(address))
    return False


def is_web_address(address: str) -> bool:
    import httpx

    with suppress(httpx.InvalidURL, ValueError):
        url = httpx.URL(address)
        return url.scheme in ("http", "https") and bool(url.host)
    return False


def send(address: str, title: str, body: str, kind: str) -> bool:
    """Send a message to each service of an address, and say whether all took it."""
    with _hiding_addresses():
        # Not lazily: one service that fails must not keep the message from the next.
        taken = [_send_fitted(service, title, body, kind) for service in _services(address)]
        return all(taken)
    return False


def call(address: str) -> bool:
    """Fetch a heartbeat address, and say whether it answered."""
    import httpx

    with _hiding_addresses():
        return httpx.get(address, timeout=TIMEOUT_SECONDS, follow_redirects=True).is_success
    return False


def shortened(body: str, most: int) -> str:
    """Cut a long message in the middle, since it starts with what happened and ends with what to do."""
    if len(body) <= most:
        return body
    room = max(0, most - len(_GAP))
    tail = room // 3
    return body[: room - tail] + _GAP + body[len(body) - tail :]


def _send_fitted(service: "apprise.NotifyBase", title: str, body: str, kind: str) -> bool:
    """Send a message cut to the service's length, and a briefer one if that is refused."""
    from apprise import Apprise, NotifyFormat, NotifyType, OverflowMode

    most = MOST_CHARACTERS
    if service.overflow_mode != OverflowMode.SPLIT:
        # Apprise's own cut is the last resort, for text that grows when it is escaped.
        service.overflow_mode = OverflowMode.TRUNCATE
        has_own_title = service.title_maxlen > 0 and not service.overflow_amalgamate_title
        most = min(most, service.body_maxlen - (0 if has_own_title else len(title) + len(_GAP)))
    texts = dict.fromkeys(shortened(body, length) for length in (most, min(most, BRIEF_CHARACTERS)))
    # Declared as text, so that Apprise escapes a customer's name for a service that takes HTML.
    sender = Apprise(service)
    return any(sender.notify(text, title, NotifyType(kind), body_format=NotifyFormat.TEXT) for text in texts)


def _services(address: str) -> list["apprise.NotifyBase"]:
    from apprise import Apprise, AppriseAsset

    found = Apprise(asset=AppriseAsset(async_mode=False))
    return list(found) if found.add(address) else []


@contextmanager
def _hiding_addresses() -> Iterator[None]:
    """Silence the network libraries' logs and errors, which may quote the address."""
    bypass_proxy_for_localhost()
    before = _is_private.set(True)
    try:
        with suppress(Exception):
            yield
    finally:
        _is_private.reset(before)
