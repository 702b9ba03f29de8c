"""Adding to a day all that it takes from earlier plans."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace

from schemas.columns import frame
from schemas.day import Day
from schemas.i18n import Advice, Phrase
from schemas.other_days import TAKEN_TABLES
from schemas.outputs import EXCEPTIONS
from schemas.settings import Settings
from tasks.balance import with_leftovers
from tasks.other_days.earlier_plans import EarlierPlans
from tasks.other_days.owed_orders import owed_orders, with_owed_orders
from tasks.other_days.recent_fill import recent_fill
from tasks.other_days.trucks_out import late_truck_notes, out_of_service_notes, trucks_out, with_later_shifts
from tasks.other_days.unusual_orders import unusual_orders
from tasks.other_days.usual_trucks import HABIT_PLANS, usual_trucks
from tasks.wording import ExceptionRow, exception


def follows_earlier_days(settings: Settings) -> bool:
    """Say whether every plan builds on the one before. Otherwise only a late truck joins two days."""
    return settings.dock.carry_over or settings.terms.fair_days > 1 or settings.terms.habit_cost > 0


def plans_in_reach(settings: Settings) -> int:
    """Return how many earlier plans a day can depend on."""
    return max(1, settings.terms.fair_days - 1, HABIT_PLANS if settings.terms.habit_cost else 0)


def with_earlier_days(day: Day, earlier: EarlierPlans) -> Day:
    """Add to a day the leftovers, owed goods, fill, usual trucks and late trucks of the earlier plans.

    Order lines that are far from those plans' become remarks.
    """
    if day.settings.dock.carry_over and (dates := earlier.dates_before(day.date)):
        day = with_leftovers(day, earlier.version(dates[-1]))
    day = _with_tables(with_owed_orders(day, earlier), earlier)
    day = _with_remarks(day, [*unusual_orders(day, earlier), *out_of_service_notes(day, earlier)])
    unreadable = map(_unreadable_plan, earlier.unreadable)
    return with_notes(replace(day, trucks=with_later_shifts(day)), [*late_truck_notes(day), *unreadable])


def is_outdated(day: Day, earlier: EarlierPlans) -> bool:
    """Say whether a planned day would now take something else from these plans, leftovers aside."""
    afresh = replace(_with_tables(day, earlier), owed_orders=owed_orders(day, earlier))
    return not all(getattr(afresh, name).equals(getattr(day, name)) for name in TAKEN_TABLES)


def with_notes(day: Day, notes: Iterable[Phrase]) -> Day:
    """Add notes about other days to the day's remarks."""
    return _with_remarks(
        day, [exception("note", "other_day", note, day.settings.dock.language) for note in notes]
    )


def _with_remarks(day: Day, rows: list[ExceptionRow]) -> Day:
    return replace(day, remarks=frame(EXCEPTIONS, [*day.remarks.to_dict("records"), *rows])) if rows else day


def _unreadable_plan(date: dt.date) -> Phrase:
    return Advice(
        terminal=Phrase(
            "The stored plan of {date} cannot be read, so this one takes no account of it. Run "
            "`crossdock history repair`.",
            date=date,
        ),
        desk=Phrase(
            "The stored plan of {date} cannot be read, so this one takes no account of it. Ask whoever looks "
            "after crossdock to repair the history.",
            date=date,
        ),
    )


def _with_tables(day: Day, earlier: EarlierPlans) -> Day:
    return replace(
        day,
        recent_fill=recent_fill(day, earlier),
        usual_trucks=usual_trucks(day, earlier) if day.settings.terms.habit_cost else day.usual_trucks,
        trucks_out=trucks_out(day, earlier),
    )
