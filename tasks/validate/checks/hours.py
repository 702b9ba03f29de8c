"""Spans of the day: closures, traffic and the drivers' breaks."""

from schemas.clock import DAY_MINUTES, LAST_MINUTE, format_clock
from schemas.lists import words
from schemas.nightly import WEEKDAYS
from tasks.ingest import map_distinct
from tasks.validate.checks.order import check_window
from tasks.validate.table import Table
from tasks.vocabulary.weekdays import parse_weekdays


def check_spans(table: Table) -> None:
    times = table.sound("from", "until")

    def problem(position: int) -> str:
        start, end = times.iloc[position]
        cause = f"This must be after from ({format_clock(start)})."
        if start == end:
            return f"{cause} For the whole day, write 00:00 and 48:00."
        if not start < end + DAY_MINUTES <= LAST_MINUTE:
            return f"{cause} Correct one of the two."
        overnight = f"{cause} If it runs past midnight, write {format_clock(end + DAY_MINUTES)}"
        morning = f", and add a row from 00:00 to {format_clock(end)} for the delivery date's own morning"
        return f"{overnight}{morning * bool(end)}."

    table.flag(times["until"] <= times["from"], "until", problem)


def settle_weekdays(table: Table) -> None:
    given = table.values["weekdays"]
    days = map_distinct(given, lambda text: parse_weekdays(text) if text else "", "str")
    table.flag(
        days.isna(),
        "weekdays",
        "These are not days of the week. Write them like mon, tue or mon-fri or T2-T6, CN, or leave the "
        "cell blank for every day.",
    )
    table.values["weekdays"] = days.fillna(given)


def check_speeds(traffic: Table) -> None:
    speeds = traffic.values["speed_pct"]
    traffic.flag(
        speeds.between(0, 2, inclusive="neither")
        & (speeds != 1)
        & ~traffic.cells["speed_pct"].str.endswith("%"),
        "speed_pct",
        "This looks like a fraction. Write a percentage: 60, not 0.6.",
    )


def check_overlaps(traffic: Table) -> None:
    rows = traffic.sound("from", "until", "weekdays").dropna().sort_values(["from", "until"])
    clashes: dict[int, str] = {}
    # By weekday, the end and the position of the row that reaches furthest so far.
    furthest: dict[str, tuple[int, int]] = {}
    for position, (start, end, cell) in zip(rows.index, rows.to_numpy().tolist(), strict=True):
        for day in (day for day in WEEKDAYS if not cell or day in words(cell)):
            reach, other = furthest.get(day, (0, 0))
            if start < reach and position not in clashes:
                file, row = traffic.origins.iloc[other]
                clashes[position] = (
                    f"On {day} this overlaps {file}, row {row}, which lasts until {format_clock(reach)}. "
                    "Change the times or the weekdays, so that each minute has one speed."
                )
            furthest[day] = max((reach, other), (end, position))
    traffic.flag(traffic.values.index.isin(list(clashes)), "from", clashes.__getitem__)


def check_breaks(trucks: Table) -> None:
    """A break of 0 minutes may keep its times: that is how one is switched off."""
    breaks = trucks.sound("break_minutes", "break_from", "break_until")
    for column in "break_from", "break_until":
        trucks.flag(
            (breaks["break_minutes"] > 0) & breaks[column].isna(),
            column,
            "A break needs break_from and break_until, between which it starts. Fill this in, or clear "
            "break_minutes.",
        )
    trucks.flag(
        breaks["break_minutes"].isna() & (breaks["break_from"].notna() | breaks["break_until"].notna()),
        "break_minutes",
        "The break has a time but no length. Fill this in, or clear break_from and break_until.",
    )
    check_window(trucks, "break_from", "break_until")
