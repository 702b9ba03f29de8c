"""Read crossdock.toml, as Notepad saves it and with every mistake named."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from schemas.clock import parse_clock
from schemas.settings import Settings
from schemas.site import Site
from tasks.encodings import decode
from tasks.faults import Fault, Unreadable, refusal
from tasks.limits import SETTINGS_BYTES, check_bytes
from tasks.settings.checks import check_settings, explain, without_addresses
from tasks.settings.language import site_language

__all__ = ["load_settings", "read_settings_text", "site_language", "without_addresses"]

# As a price in VND, 15.000 is fifteen thousand to the planner and fifteen to TOML.
_THOUSANDS = re.compile(
    r"""^[ \t]*(\w*cost\w*)[ \t]*=[ \t]*["']?([1-9]\d{0,2}\.\d\d0)(?![\d.])""", re.MULTILINE
)


def load_settings(site: Site) -> Settings:
    """The site's settings. Those that its overlay names take their place, one by one."""
    given: dict[str, Any] = {}
    settings = _add_file(site, site.settings_file, given)
    if site.overlay and (changes := Site(site.overlay).settings_file).is_file():
        settings = _add_file(site, changes, given)
    return settings


def read_settings_text(site: Site) -> str:
    return _read(site, site.settings_file)


def _add_file(site: Site, path: Path, given: dict[str, Any]) -> Settings:
    """Lay a file's settings over `given`. Any fault of the whole is then that file's."""
    text = _read(site, path)
    problems = [
        f"{key} = {value} is ambiguous: write {value.replace('.', '')} or {float(value):g}."
        for key, value in _THOUSANDS.findall(text)
    ]
    added = _parse(site.label(path), text)
    problems += _prepare(added)
    _lay_over(given, added)
    try:
        settings = Settings.model_validate(given)
    except ValidationError as error:
        problems += dict.fromkeys(map(explain, error.errors()))
    else:
        problems += check_settings(settings)
    if problems:
        raise refusal(Fault(site.label(path), without_addresses(problem)) for problem in problems)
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
            hidden = path.with_name(f"{path.name}.txt")
            raise Unreadable(
                f"Notepad saved it as {hidden.name}. Rename it."
                if hidden.is_file()
                else f"There is no such file in {site.root}. Name your site's folder with --site, connect "
                "the share that it is on, or start one with `crossdock init`."
            )
        check_bytes(path.stat().st_size, SETTINGS_BYTES)
        return decode(path.read_bytes())
    except Unreadable as error:
        raise refusal([Fault(site.label(path), str(error))]) from error


def _parse(file: str, text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        # The line itself is not quoted, as it may hold a password.
        problem = (
            f'{without_addresses(str(error))}. Put text and times in straight quotes ("18:00"), write '
            "numbers with no thousands mark and with a decimal point (15000, 1.3), and write true or false "
            "in lower case."
        )
        raise refusal([Fault(file, problem)]) from None


def _prepare(given: dict[str, Any]) -> Iterator[str]:
    """Bring what people write to the form that is stored, yielding what cannot be."""
    given.setdefault("terms", {})
    dock = given.setdefault("dock", {})
    if not isinstance(dock, dict):
        return
    if "language" in given:
        language = given.pop("language")
        if dock.setdefault("language", language) != language:
            yield "language is set twice, at the top and under [dock]. Keep one."
    if "evening_from" in dock:
        written = dock.pop("evening_from")
        try:
            dock["evening_from"] = parse_clock(str(written))
        except ValueError as error:
            yield f"[dock] evening_from: {error}"
