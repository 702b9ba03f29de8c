"""Tell people, through Apprise. An address may hold a password, so it is never shown or stored."""

import logging
import os
import re
import time
import tomllib
from contextlib import suppress

import apprise

from schemas.errors import CrossdockError
from schemas.site import Site
from tasks.settings import read_settings_text

RETRY_DELAYS = (0, 1, 4)
MOST_CHARACTERS = 3500

# Apprise's own log lines can quote an address. A filter, because Prefect switches loggers back on.
logging.getLogger("apprise").addFilter(lambda _: False)


def notify(site: Site, title: str, body: str, kind: str = "info") -> list[str]:
    """Send to every address, and return a warning for each that failed. Never raises."""
    return [
        f"Notification address {number} {fault}."
        for number, address in enumerate(addresses(site), 1)
        if (fault := _send(address, f"{_site_name(site)}: {title}", body[:MOST_CHARACTERS], kind))
    ]


def addresses(site: Site) -> list[str]:
    """From crossdock.toml, even when it is refused for another fault, and from CROSSDOCK_NOTIFY."""
    given = _section(site, "notify").get("urls", [])
    listed = [str(url) for url in (given if isinstance(given, list) else [given])]
    return list(dict.fromkeys(listed + os.environ.get("CROSSDOCK_NOTIFY", "").split()))


def _site_name(site: Site) -> str:
    return str(_section(site, "dock").get("name", site.root.name))


def _section(site: Site, name: str) -> dict[str, object]:
    """One section parsed by itself, since the night on which the file is broken is one to report."""
    with suppress(CrossdockError, OSError, tomllib.TOMLDecodeError):
        text = read_settings_text(site)
        with suppress(tomllib.TOMLDecodeError):
            section = tomllib.loads(text).get(name)
            return section if isinstance(section, dict) else {}
        if found := re.search(rf"^\s*\[{name}\](.*?)(?=^\s*\[|\Z)", text, re.MULTILINE | re.DOTALL):
            return tomllib.loads(found[1])
    return {}


def _send(address: str, title: str, body: str, kind: str) -> str | None:
    # Declared as text, so that Apprise escapes a customer's name for a service that takes HTML.
    service = apprise.Apprise(asset=apprise.AppriseAsset(body_format=apprise.NotifyFormat.TEXT))
    with suppress(Exception):
        if not service.add(address):
            return "is not one that Apprise knows"
        for delay in RETRY_DELAYS:
            time.sleep(delay)
            if service.notify(body, title, apprise.NotifyType(kind)):
                return None
    return "did not take the message"
