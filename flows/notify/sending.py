"""One try at one address. Every message leaves by here, the test too."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from typing import TYPE_CHECKING

from flows.runtime.proxy import spare_this_machine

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
    with _going_out():
        # Not lazily: one service that fails must not keep the message from the next.
        taken = [_send_fitted(service, title, body, kind) for service in _services(address)]
        return all(taken)
    return False


def call(address: str) -> bool:
    import httpx

    with _going_out():
        return httpx.get(address, timeout=TIMEOUT_SECONDS, follow_redirects=True).is_success
    return False


def shortened(body: str, most: int) -> str:
    """The cut is in the middle, because a message starts with what happened and ends with what to do."""
    if len(body) <= most:
        return body
    room = max(0, most - len(_GAP))
    tail = room // 3
    return body[: room - tail] + _GAP + body[len(body) - tail :]


def _send_fitted(service: "apprise.NotifyBase", title: str, body: str, kind: str) -> bool:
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
def _going_out() -> Iterator[None]:
    """An error is dropped, since its text may quote the address."""
    spare_this_machine()
    before = _is_private.set(True)
    try:
        with suppress(Exception):
            yield
    finally:
        _is_private.reset(before)
