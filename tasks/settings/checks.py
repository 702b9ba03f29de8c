"""Find the faults of crossdock.toml that no single value shows."""

from collections import Counter
from collections.abc import Iterator
from zoneinfo import ZoneInfo, available_timezones

from schemas.i18n import Phrase
from schemas.settings import Dock, Settings
from tasks.faults import quoted
from tasks.names import header_key, nearest
from tasks.settings.messages import unknown_name


def check_settings(settings: Settings) -> Iterator[Phrase]:
    """Yield a problem for settings that contradict each other, or name something that does not exist."""
    yield from _check_dock(settings.dock)
    for lower, upper in ("min_pct", "low_pct"), ("high_pct", "max_pct"):
        low, high = getattr(settings.terms, lower), getattr(settings.terms, upper)
        if low is not None and high is not None and low > high:
            yield Phrase(
                "[terms] {lower} ({low}) is above {upper} ({high}). Correct one of the two.",
                lower=lower,
                low=f"{low:g}",
                upper=upper,
                high=f"{high:g}",
            )
    for name in "min_pct", "low_pct":
        if 0 < (getattr(settings.terms, name) or 0) < 1:
            yield Phrase("[terms] {name} looks like a fraction. Write a percentage: 80, not 0.8.", name=name)
    if settings.columns:
        yield from _check_own_headers(settings)


def _check_dock(dock: Dock) -> Iterator[Phrase]:
    for one, other in ("lat", "lon"), ("doors", "loading_minutes"):
        if (getattr(dock, one) is None) != (getattr(dock, other) is None):
            yield Phrase(
                "[dock] has only one of {one} and {other}. Give both or neither.", one=one, other=other
            )
    try:
        ZoneInfo(dock.timezone)
    except (KeyError, ValueError, OSError):
        likely = nearest(dock.timezone, sorted(available_timezones())) or Dock().timezone
        yield Phrase(
            "[dock] timezone {timezone} is not known. Write one like {likely}.",
            timezone=quoted(dock.timezone),
            likely=likely,
        )


def _check_own_headers(settings: Settings) -> Iterator[Phrase]:
    # Imported here because it brings pandas, which commands that only read the history do without.
    from schemas.inputs import READ_TABLES, column_names

    for table in settings.columns:
        if table not in READ_TABLES:
            yield unknown_name(f"[columns.{table}]", table, READ_TABLES)
            continue
        known = column_names(table)
        for column in settings.columns[table]:
            if column not in known:
                yield unknown_name(f"[columns.{table}] {column}", column, known)
        uses = Counter(
            key for key, _ in {(header_key(own), column) for own, column in settings.own_headers(table)}
        )
        for header in sorted({own for own, _ in settings.own_headers(table) if uses[header_key(own)] > 1}):
            yield Phrase(
                "[columns.{table}] gives {header} to two columns. Keep one.",
                table=table,
                header=quoted(header),
            )
