"""Checks of time spans: closures, traffic and the drivers' breaks."""

from schemas.clock import DAY_MINUTES, LAST_MINUTE, format_clock
from schemas.i18n import Phrase
from schemas.lists import words
from schemas.nightly import WEEKDAYS
from tasks.ingest import map_distinct
from tasks.validate.checks.ordered_values import check_window
from tasks.validate.table import Table
from tasks.vocabulary.weekdays import parse_weekdays


def check_spans(table: Table) -> None:
    """Flag the rows whose `until` is not after their `from`."""
    times = table.valid_values("from", "until")

    def problem(position: int) -> Phrase:
        start, end = times.iloc[position]
        if start == end:
            remedy = Phrase("For the whole day, write 00:00 and 48:00.")
        elif not start < end + DAY_MINUTES <= LAST_MINUTE:
            remedy = Phrase("Correct one of the two.")
        elif not end:
            remedy = Phrase("If it runs past midnight, write {time}.", time=format_clock(DAY_MINUTES))
        else:
            remedy = Phrase(
                "If it runs past midnight, write {time}, and add a row from 00:00 to {end} for the delivery "
                "date's own morning.",
                time=format_clock(end + DAY_MINUTES),
                end=format_clock(end),
            )
        return Phrase("This must be after from ({start}). {remedy}", start=format_clock(start), remedy=remedy)

    table.flag(times["until"] <= times["from"], "until", problem)


def normalise_weekdays(table: Table) -> None:
    """Rewrite the weekdays column in its standard form, and flag the cells that cannot be read."""
    given = table.values["weekdays"]
    days = map_distinct(given, lambda text: parse_weekdays(text) if text else "", "str")
    table.flag(
        days.isna(),
        "weekdays",
        Phrase(
            "These are not days of the week. Write them like mon, tue or mon-fri or T2-T6, CN, or leave the "
            "cell blank for every day."
        ),
    )
    table.values["weekdays"] = days.fillna(given)


def check_speeds(traffic: Table) -> None:
    """Flag the speeds that look like fractions and not percentages."""
    speeds = traffic.values["speed_pct"]
    traffic.flag(
        speeds.between(0, 2, inclusive="neither")
        & (speeds != 1)
        & ~traffic.cells["speed_pct"].str.endswith("%"),
        "speed_pct",
        Phrase("This looks like a fraction. Write a percentage: 60, not 0.6."),
    )


def check_overlaps(traffic: Table) -> None:
    """Flag the traffic rows that overlap another on some weekday."""
    rows = traffic.valid_values("from", "until", "weekdays").dropna().sort_values(["from", "until"])
    clashes: dict[int, Phrase] = {}
    # By weekday, the end and the position of the row that reaches furthest so far.
    furthest: dict[str, tuple[int, int]] = {}
    for position, (start, end, cell) in zip(rows.index, rows.to_numpy().tolist(), strict=True):
        for day in (day for day in WEEKDAYS if not cell or day in words(cell)):
            reach, other = furthest.get(day, (0, 0))
            if start < reach and position not in clashes:
                file, row = traffic.origins.iloc[other]
                clashes[position] = Phrase(
                    "On {day} this overlaps {file}, row {row}, which lasts until {time}. "
                    "Change the times or the weekdays, so that each minute has one speed.",
                    day=day,
                    file=file,
                    row=str(row),
                    time=format_clock(reach),
                )
            furthest[day] = max((reach, other), (end, position))
    traffic.flag(traffic.values.index.isin(list(clashes)), "from", clashes.__getitem__)


def check_breaks(trucks: Table) -> None:
    """Flag the breaks that lack a length or a time.

    A break of 0 minutes may keep its times: that is how one is switched off.
    """
    breaks = trucks.valid_values("break_minutes", "break_from", "break_until")
    for column in "break_from", "break_until":
        trucks.flag(
            (breaks["break_minutes"] > 0) & breaks[column].isna(),
            column,
            Phrase(
                "A break needs break_from and break_until, between which it starts. Fill this in, or clear "
                "break_minutes."
            ),
        )
    trucks.flag(
        breaks["break_minutes"].isna() & (breaks["break_from"].notna() | breaks["break_until"].notna()),
        "break_minutes",
        Phrase("The break has a time but no length. Fill this in, or clear break_from and break_until."),
    )
    check_window(trucks, "break_from", "break_until")
