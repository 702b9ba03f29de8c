"""Read and check crossdock.toml, naming every mistake in it."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from schemas.clock import parse_clock
from schemas.errors import BadValue
from schemas.i18n import Advice, Joined, Phrase
from schemas.settings import Settings
from schemas.site import Site
from tasks.encodings import decode
from tasks.faults import Fault, Unreadable, refusal
from tasks.limits import SETTINGS_BYTES, check_bytes
from tasks.settings.checks import check_settings
from tasks.settings.language import site_language
from tasks.settings.messages import describe_syntax_error, describe_validation_error
from tasks.settings.redaction import redacted, without_addresses

__all__ = ["load_settings", "parse_settings", "read_settings_text", "site_language", "without_addresses"]

# As a price in VND, 15.000 is fifteen thousand to the planner and fifteen to TOML.
_THOUSANDS = re.compile(
    r"""^[ \t]*(\w*cost\w*)[ \t]*=[ \t]*["']?([1-9]\d{0,2}\.\d\d0)(?![\d.])""", re.MULTILINE
)


def load_settings(site: Site) -> Settings:
    """Read the site's settings, or refuse them. Those that its overlay names replace its own, one by one."""
    given: dict[str, Any] = {}
    settings = _add_text(site.label(site.settings_file), read_settings_text(site), given)
    if site.overlay and (changes := Site(site.overlay).settings_file).is_file():
        settings = _add_text(site.label(changes), _read(site, changes), given)
    return settings


def read_settings_text(site: Site) -> str:
    """Return the text of crossdock.toml, decoded but not checked."""
    return _read(site, site.settings_file)


def parse_settings(site: Site, text: str) -> Settings:
    """Check a text as if it were the site's crossdock.toml."""
    return _add_text(site.label(site.settings_file), text, {})


def _add_text(file: str, text: str, given: dict[str, Any]) -> Settings:
    """Merge a file's settings into `given` and check the result. Any fault is told as that file's."""
    problems = [
        Phrase(
            "{setting} = {value} is ambiguous: write {large} or {small}.",
            setting=key,
            value=value,
            large=value.replace(".", ""),
            small=f"{float(value):g}",
        )
        for key, value in _THOUSANDS.findall(text)
    ]
    added = _parse(file, text)
    problems += _prepare(added)
    _lay_over(given, added)
    try:
        settings = Settings.model_validate(given)
    except ValidationError as error:
        problems += dict.fromkeys(map(describe_validation_error, error.errors()))
    else:
        problems += check_settings(settings)
    if problems:
        raise refusal(Fault(file, redacted(problem)) for problem in problems)
    return settings


def _lay_over(given: dict[str, Any], added: dict[str, Any]) -> None:
    for key, value in added.items():
        if isinstance(value, dict) and isinstance(given.get(key), dict):
            _lay_over(given[key], value)
        else:
            given[key] = value


def _read(site: Site, path: Path) -> str:
    try:
        if not path.is_file():
            raise Unreadable(_why_missing(site, path))
        check_bytes(path.stat().st_size, SETTINGS_BYTES)
        return decode(path.read_bytes())
    except Unreadable as error:
        raise refusal([Fault(site.label(path), error.message)]) from error


def _why_missing(site: Site, path: Path) -> Phrase:
    hidden = path.with_name(f"{path.name}.txt")
    if hidden.is_file():
        return Phrase("Notepad saved it as {name}. Rename it.", name=hidden.name)
    return Advice(
        terminal=Phrase(
            "There is no such file in {folder}. Name your site's folder with --site, connect "
            "the share that it is on, or start one with `crossdock init`.",
            folder=site.root,
        ),
        desk=Phrase(
            "There is no such file in {folder}. Connect the share that it is on, or start a new site "
            "on the Site page.",
            folder=site.root,
        ),
    )


def _parse(file: str, text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        raise refusal([Fault(file, describe_syntax_error(error))]) from None


def _prepare(given: dict[str, Any]) -> Iterator[Phrase]:
    """Convert language and evening_from to their stored form, yielding a problem where that fails."""
    given.setdefault("terms", {})
    dock = given.setdefault("dock", {})
    if not isinstance(dock, dict):
        return
    if "language" in given:
        language = given.pop("language")
        if dock.setdefault("language", language) != language:
            yield Phrase("language is set twice, at the top and under [dock]. Keep one.")
    if "evening_from" in dock:
        written = dock.pop("evening_from")
        try:
            dock["evening_from"] = parse_clock(str(written))
        except BadValue as error:
            yield Joined(": ", ["[dock] evening_from", error.message])
