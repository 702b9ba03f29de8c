"""Trucks whose work of the day before runs into today, and those that were out of service then."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.amendments import TruckOut
from schemas.clock import DAY_MINUTES, format_clock
from schemas.columns import frame
from schemas.day import Day
from schemas.i18n import Phrase
from schemas.other_days import TRUCKS_OUT, WAS_OUT
from schemas.plan import Version
from solver.problem import NO_ROAD
from tasks.amend import in_force
from tasks.balance import balance
from tasks.other_days.earlier_plans import EarlierPlans
from tasks.solve import SolvedDay, log_book_with_delays
from tasks.wording import ExceptionRow, exception

LONGEST_WAY_BACK = 4 * 60
"""Work that ends this long before a truck is needed is not looked into."""
LONGEST_CLOSURE = dt.timedelta(7)
"""After days without a plan, the last one still counts as the day before if it is no older than this."""


def trucks_out(day: Day, earlier: EarlierPlans) -> pd.DataFrame:
    """Return the trucks that come back from yesterday after midnight, and not before they are needed."""
    dock, shifts = day.settings.dock, day.trucks.set_index("truck_id")["available_from"]
    # At a door, a first trip may be loaded at any time before the shift.
    needed_at = DAY_MINUTES + (shifts - dock.reload_minutes).clip(0, 0 if dock.doors else None)
    rows = []
    for plan in earlier.plans([day.date - dt.timedelta(1)]):
        if (plan.routes["ends_at"] + LONGEST_WAY_BACK >= plan.routes["truck_id"].map(needed_at)).any():
            rows = [
                {"truck_id": truck, "back_at": back_at - DAY_MINUTES}
                for truck, back_at in _back_at_the_dock(earlier.version(plan.date)).items()
                if truck in needed_at and back_at >= needed_at[truck]
            ]
    return frame(TRUCKS_OUT, rows)


def with_later_shifts(day: Day) -> pd.DataFrame:
    """Return the day's trucks, each available only once it is back and reloaded."""
    trucks = day.trucks
    back_at = trucks[["truck_id"]].merge(day.trucks_out, how="left")["back_at"]
    ready_at = (back_at + day.settings.dock.reload_minutes).fillna(0)
    return trucks.assign(available_from=trucks["available_from"].clip(lower=ready_at))


def late_truck_notes(day: Day) -> Iterator[Phrase]:
    for truck, back_at in day.trucks_out.itertuples(index=False):
        yield Phrase(
            "Truck {truck} is not back from the trips of {date} until {time}, and is planned only from then.",
            truck=truck,
            date=day.date - dt.timedelta(1),
            time=format_clock(back_at),
        )


def out_of_service_notes(day: Day, earlier: EarlierPlans) -> Iterator[ExceptionRow]:
    """Note each of the day's trucks that was out on the day before, and was not reported back."""
    dates = [date for date in earlier.dates_before(day.date)[-1:] if day.date - date <= LONGEST_CLOSURE]
    for plan in earlier.plans(dates):
        out = {
            entry.truck_id for entry in in_force(earlier.amendments(plan.date)) if isinstance(entry, TruckOut)
        }
        out |= set(plan.commitments.without_trucks if plan.commitments else ())
        for truck in sorted(out & set(day.trucks["truck_id"])):
            note = Phrase(
                "Truck {truck} was out of service on {date}, and was not reported back. Check that it can "
                "run.",
                truck=truck,
                date=plan.date,
            )
            yield exception("note", WAS_OUT, note, day.settings.dock.language)


def _back_at_the_dock(version: Version) -> dict[str, int]:
    """Return when each truck is back at the dock.

    A truck whose work ends at its last stop has still to drive back, if there is a road.
    """
    solved = SolvedDay.from_plan(version.day, balance(version.day), version.plan)
    trucks = solved.problem.trucks
    returning = replace(solved.problem, trucks=trucks._replace(returns=np.ones_like(trucks.returns)))
    work_ends = version.plan.routes.groupby("truck_id")["ends_at"].max()
    logged = log_book_with_delays(
        version.day, returning, solved.trips, solved.breaks, version.plan.commitments
    )
    driven = zip(solved.trips, logged, strict=True)
    last = {solved.truck_ids[trip.truck]: int(own.ends) for trip, own in driven}
    return {truck: ends if ends < NO_ROAD else int(work_ends[truck]) for truck, ends in last.items()}
