"""A day with all that it takes from earlier plans."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import pandas as pd

from schemas.columns import frame
from schemas.day import Day
from schemas.outputs import EXCEPTIONS
from schemas.settings import Settings
from tasks.balance import with_leftovers
from tasks.language import Phrase
from tasks.other_days.earlier_plans import EarlierPlans
from tasks.other_days.trucks_out import late_truck_notes, trucks_out, with_later_shifts
from tasks.wording import ExceptionRow, exception


def follows_earlier_days(settings: Settings) -> bool:
    """Does every plan build on the one before? Otherwise only a truck that is out late joins two days."""
    return settings.dock.carry_over


def plans_in_reach(settings: Settings) -> int:
    """How many plans back a day looks."""
    return 1


def with_earlier_days(day: Day, earlier: EarlierPlans) -> Day:
    if day.settings.dock.carry_over and (dates := earlier.dates_before(day.date)):
        day = with_leftovers(day, earlier.version(dates[-1]))
    day = replace(day, **_taken(day, earlier))  # type: ignore[arg-type]
    day = replace(day, trucks=with_later_shifts(day))
    return with_remarks(day, [*late_truck_notes(day), *_unreadable_notes(day, earlier)])


def is_outdated(day: Day, earlier: EarlierPlans) -> bool:
    """Would a planned day take something else from these plans, leftovers aside?"""
    return not all(table.equals(getattr(day, name)) for name, table in _taken(day, earlier).items())


def with_remarks(day: Day, remarks: Iterable[ExceptionRow]) -> Day:
    return replace(day, remarks=frame(EXCEPTIONS, [*day.remarks.to_dict("records"), *remarks]))


def _taken(day: Day, earlier: EarlierPlans) -> dict[str, pd.DataFrame]:
    return {"trucks_out": trucks_out(day, earlier)}


def _unreadable_notes(day: Day, earlier: EarlierPlans) -> Iterator[ExceptionRow]:
    for date in earlier.unreadable:
        message = Phrase(
            "The stored plan of {date} cannot be read, so this one takes no account of it. Run "
            "`crossdock history repair`.",
            date=date,
        )
        yield exception("note", "other_day", message, day.settings.dock.language)
