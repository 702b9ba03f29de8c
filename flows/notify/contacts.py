"""Whom to notify. They are remembered, for the night on which crossdock.toml cannot be read."""

import os
import re
import tomllib
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace

from flows.notify.sending import is_address, is_web_address
from flows.runtime.local_state import LocalState
from flows.runtime.timeout import with_timeout
from schemas.errors import CrossdockError
from schemas.i18n import Advice, Phrase
from schemas.settings import Settings
from schemas.site import Site
from tasks.settings import load_settings, read_settings_text


@dataclass(frozen=True)
class Contacts:
    """A site's addresses, and the name and language that its messages use."""

    site_name: str
    urls: list[str] = field(default_factory=list, repr=False)
    heartbeat: str | None = field(default=None, repr=False)
    when_ok: bool = False
    language: str = "en"


def contacts(site: Site) -> Contacts:
    """Read the contacts from crossdock.toml and the environment.

    While the file has a fault, those that it last had are kept too.
    """
    state = LocalState(site)
    last = Contacts(**state.get("contacts") or {"site_name": site.root.name})
    try:
        found = _listed(with_timeout(load_settings, site))
    except (CrossdockError, OSError):
        found = replace(last, urls=[])
        with suppress(CrossdockError, OSError):
            found = _from_faulty_settings(with_timeout(read_settings_text, site), found)
        is_sound = False
    else:
        is_sound = all(map(is_address, found.urls))
    if not is_sound:
        found = replace(found, urls=list(dict.fromkeys(found.urls + last.urls)))
    if found.heartbeat and not is_web_address(found.heartbeat):
        found = replace(found, heartbeat=last.heartbeat)
    state.put("contacts", asdict(replace(found, urls=list(filter(is_address, found.urls)))))
    return _with_environment(found)


def address_faults(settings: Settings) -> list[Phrase]:
    """List the addresses that are mistyped, by number, since an address may hold a password."""
    given = _with_environment(_listed(settings))
    in_file = _listed(settings).urls
    remedy = Advice(
        terminal=Phrase("Correct it, and try it with `crossdock serve --test-notification`."),
        desk=Phrase("Correct it there."),
    )
    faults = [
        Phrase(
            "Notification address {number}, in {place}, is not one that Apprise knows. {remedy}",
            number=number,
            place="[notify] urls" if url in in_file else "CROSSDOCK_NOTIFY",
            remedy=remedy,
        )
        for number, url in enumerate(given.urls, 1)
        if not is_address(url)
    ]
    if given.heartbeat and not is_web_address(given.heartbeat):
        faults.append(
            Phrase("The heartbeat is not a web address. Write one that starts with https:// or http://.")
        )
    return faults


def _listed(settings: Settings) -> Contacts:
    notify = settings.notify
    urls = list(dict.fromkeys(url.get_secret_value() for url in notify.urls))
    heartbeat = notify.heartbeat.get_secret_value() if notify.heartbeat else None
    return Contacts(settings.dock.name, urls, heartbeat, notify.when_ok, settings.dock.language)


def _with_environment(found: Contacts) -> Contacts:
    """Add the addresses in the environment. They are never remembered, so as to stay out of files."""
    return replace(
        found,
        urls=list(dict.fromkeys(found.urls + os.environ.get("CROSSDOCK_NOTIFY", "").split())),
        heartbeat=os.environ.get("CROSSDOCK_HEARTBEAT") or found.heartbeat,
    )


def _from_faulty_settings(text: str, last: Contacts) -> Contacts:
    """Take what can still be read from a settings file that has a fault."""
    given = _section(text, "notify").get("urls", [])
    urls = [str(url) for url in (given if isinstance(given, list) else [given])]
    return replace(last, site_name=str(_section(text, "dock").get("name", last.site_name)), urls=urls)


def _section(text: str, name: str) -> dict[str, object]:
    """Parse one section, by itself if need be, since the fault may be in another."""
    with suppress(ValueError, RecursionError):
        section = tomllib.loads(text).get(name)
        return section if isinstance(section, dict) else {}
    with suppress(ValueError, RecursionError):
        if found := re.search(rf"^\s*\[{name}\](.*?)(?=^\s*\[|\Z)", text, re.MULTILINE | re.DOTALL):
            return tomllib.loads(found[1])
    return {}
