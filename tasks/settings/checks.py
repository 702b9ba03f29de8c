"""What is wrong with crossdock.toml, in a planner's words."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from zoneinfo import ZoneInfo, available_timezones

from pydantic_core import ErrorDetails

from schemas.section import Section
from schemas.settings import Dock, Settings
from tasks.faults import quoted
from tasks.names import header_key, near_miss, nearest

_SECTIONS = {
    name: list(field.annotation.model_fields)
    for name, field in Settings.model_fields.items()
    if isinstance(field.annotation, type) and issubclass(field.annotation, Section)
}


def without_addresses(text: str) -> str:
    """An address may hold a password, and may have been typed anywhere in the file."""
    return re.sub(r"[^\s'\"]*(:/|//|@)[^\s'\"]*", "(an address)", text)


def explain(error: ErrorDetails) -> str:
    """One of pydantic's findings. Values under [notify] are never quoted, as they may hold passwords."""
    section, *keys = map(str, error["loc"])
    key = keys[0] if keys else ""
    where = f"[{section}] {key}" if key else section
    if section == "columns":
        return f'{where}: under a heading like [columns.orders], write lines like customer_id = "Mã KH".'
    if error["type"] == "missing":
        return f"{where} is required. Add it."
    if error["type"] == "extra_forbidden":
        if home := next((name for name, known in _SECTIONS.items() if (key or section) in known), None):
            return f"{where} is in the wrong place. Move it under [{home}]."
        return _unknown(where, key or section, _SECTIONS[section] if key else Settings.model_fields)
    if error["type"] == "model_type":
        return f"{section} is a section. Write [{section}] on a line of its own, with its settings below."
    if where == "[dock] lat" and error["type"] == "less_than_equal":
        return f"{where} is {error['input']}, which is no latitude. Are lat and lon swapped?"
    value = "" if section == "notify" else f" is {quoted(str(error['input']))}"
    return f"{where}{value}: {error['msg'].replace('Input should', 'it must').removeprefix('Value error, ')}."


def check_settings(settings: Settings) -> Iterator[str]:
    """What no single value shows."""
    yield from _check_dock(settings.dock)
    for lower, upper in ("min_pct", "low_pct"), ("high_pct", "max_pct"):
        low, high = getattr(settings.terms, lower), getattr(settings.terms, upper)
        if low is not None and high is not None and low > high:
            yield f"[terms] {lower} ({low:g}) is above {upper} ({high:g}). Correct one of the two."
    for name in "min_pct", "low_pct":
        if 0 < (getattr(settings.terms, name) or 0) < 1:
            yield f"[terms] {name} looks like a fraction. Write a percentage: 80, not 0.8."
    if settings.columns:
        yield from _check_own_headers(settings)


def _check_dock(dock: Dock) -> Iterator[str]:
    if (dock.lat is None) != (dock.lon is None):
        yield "[dock] has only one of lat and lon. Give both or neither."
    if (dock.doors is None) != (dock.loading_minutes is None):
        yield "[dock] has only one of doors and loading_minutes. Give both or neither."
    try:
        ZoneInfo(dock.timezone)
    except (KeyError, ValueError, OSError):
        likely = nearest(dock.timezone, sorted(available_timezones())) or Dock().timezone
        yield f"[dock] timezone {quoted(dock.timezone)} is not known. Write one like {likely}."


def _check_own_headers(settings: Settings) -> Iterator[str]:
    # Imported here because it brings pandas, which commands that only read the history do without.
    from schemas.inputs import INPUT_TABLES, column_names

    for table in settings.columns:
        if table not in INPUT_TABLES:
            yield _unknown(f"[columns.{table}]", table, INPUT_TABLES)
            continue
        known = column_names(table)
        for column in settings.columns[table]:
            if column not in known:
                yield _unknown(f"[columns.{table}] {column}", column, known)
        uses = Counter(
            key for key, _ in {(header_key(own), column) for own, column in settings.own_headers(table)}
        )
        for header in sorted({own for own, _ in settings.own_headers(table) if uses[header_key(own)] > 1}):
            yield f"[columns.{table}] gives {quoted(header)} to two columns. Keep one."


def _unknown(where: str, name: str, known: Iterable[str]) -> str:
    if likely := near_miss(name, known):
        return f"{where} is not known. Did you mean {likely}?"
    return f"{where} is not known. Remove it, or use one of: {', '.join(known)}."
