"""What re-planning has fixed: the time of day, the trips that have left, and trucks that are out or late."""

import datetime as dt
from collections import Counter
from dataclasses import replace

import pandas as pd

from schemas.amendments import TruckOut
from schemas.clock import format_clock
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.i18n import Advice, Joined, Phrase
from schemas.plan import Commitments, Version
from schemas.request import Replan
from solver.solution import Trip
from tasks.solve.replanning.delays import with_late_truck, with_repaired_truck
from tasks.solve.replanning.recorded import with_recorded_trips
from tasks.solve.replanning.reports import known_truck, minutes_late, truck_and_trip


def next_commitments(day: Day, previous: Version | None, replan: Replan | None) -> Commitments | None:
    """Work out the commitments of the next version. Without a `replan`, only a record adds to the last."""
    if replan is None:
        if previous and previous.actuals:
            return with_recorded_trips(previous.plan.commitments or Commitments(0), previous, set())
        return previous.plan.commitments if previous else None
    if previous is None:
        raise InputRefused(
            Advice(
                terminal=Phrase(
                    "There is no plan for {date} to change. Run `crossdock plan {date}` first.", date=day.date
                ),
                desk=Phrase(
                    'There is no plan for {date} to change. Press "Plan this day" first.', date=day.date
                ),
            )
        )
    now = replan.now
    earlier = previous.plan.commitments or Commitments(now)
    if now < earlier.now:
        raise InputRefused(_before_last_replan(day.date, now, earlier.now))
    all_day = {entry.truck_id for entry in day.amendments if isinstance(entry, TruckOut)}
    known = sorted({*previous.day.trucks["truck_id"], *day.trucks["truck_id"], *all_day})
    out = {known_truck("--without-truck", typed, known): now for typed in replan.without_trucks}
    at_the_dock = [truck_and_trip(typed, known) for typed in replan.not_left]
    fixed = replace(
        _with_departures(replace(earlier, now=now), previous.plan.routes, at_the_dock),
        without_trucks=dict(sorted((out | earlier.without_trucks).items())),
        back={truck: time for truck, time in earlier.back.items() if truck not in out},
    )
    fixed = with_recorded_trips(fixed, previous, {truck for truck, _ in at_the_dock})
    for truck, minutes in sorted(minutes_late(replan.late, known).items()):
        fixed = with_late_truck(fixed, previous, truck, minutes)
    for truck in sorted({known_truck("--back", typed, known) for typed in replan.back}):
        if truck in out:
            raise InputRefused(Phrase("{truck} is reported both out and back. Choose one.", truck=truck))
        fixed = _with_truck_back(fixed, previous, truck, was_out_all_day=truck in all_day)
    return fixed


def has_left(table: pd.DataFrame, commitments: Commitments) -> "pd.Series[bool]":
    """Tell for each row of a plan's routes, stops or loads whether its trip has left."""
    departed, trips = set(commitments.departed_trips), zip(table["truck_id"], table["trip"], strict=True)
    return pd.Series([trip in departed for trip in trips], table.index, bool)


def split_departed(planned: list[Trip], day: Day, commitments: Commitments) -> tuple[list[Trip], list[Trip]]:
    """Split trips into those that have left and those to come. Each truck's must be in their order."""
    trucks, departed = day.trucks["truck_id"].tolist(), set(commitments.departed_trips)
    numbers = Counter[int]()
    gone: list[Trip] = []
    to_come: list[Trip] = []
    for trip in planned:
        numbers[trip.truck] += 1
        (gone if (trucks[trip.truck], numbers[trip.truck]) in departed else to_come).append(trip)
    return gone, to_come


def _with_departures(
    fixed: Commitments, routes: pd.DataFrame, at_the_dock: list[tuple[str, int | None]]
) -> Commitments:
    """Take every due trip to have left, except those at the dock and the later ones of their trucks."""
    gone = due = routes[routes["departs_at"] < fixed.now]
    not_left = dict(fixed.not_left)
    for truck, trip in sorted(at_the_dock, key=lambda report: report[0]):
        # A truck that was seen at the dock is back from its earlier trips, so saying it twice does no harm.
        is_meant = due["departs_at"] >= fixed.not_left.get(truck, 0) if trip is None else due["trip"] == trip
        if len(meant := due["trip"][(due["truck_id"] == truck) & is_meant]):
            gone = gone[(gone["truck_id"] != truck) | (gone["trip"] < meant.max())]
            not_left[truck] = fixed.now
        elif truck not in fixed.not_left:
            raise InputRefused(_not_due(truck, trip, format_clock(fixed.now)))
    departed = tuple(zip(gone["truck_id"].tolist(), gone["trip"].tolist(), strict=True))
    delays = tuple(delay for delay in fixed.delays if (delay.truck_id, delay.trip) in departed)
    return replace(fixed, departed_trips=departed, not_left=not_left, delays=delays)


def _with_truck_back(
    fixed: Commitments, previous: Version, truck: str, *, was_out_all_day: bool
) -> Commitments:
    out = dict(fixed.without_trucks)
    if truck in out:
        fixed = with_repaired_truck(fixed, previous, truck, out.pop(truck))
    elif truck in fixed.back:
        return fixed
    elif not was_out_all_day:
        raise InputRefused(
            Phrase("{truck} is not out of service, so it cannot come back. Check the truck.", truck=truck)
        )
    return replace(fixed, without_trucks=out, back=fixed.back | {truck: fixed.now})


def _not_due(truck: str, trip: int | None, now: str) -> Phrase:
    if trip is None:
        return Phrase(
            "No trip of {truck} was due to leave before {now}, so none is taken to have left. "
            "Check the truck and the time.",
            truck=truck,
            now=now,
        )
    return Phrase(
        "{truck} has no trip {trip} that was due to leave before {now}. Check the trip and the time.",
        truck=truck,
        trip=trip,
        now=now,
    )


def _before_last_replan(date: dt.date, now: int, last: int) -> Phrase:
    too_early = Phrase(
        "{now} is before the last re-plan of {date}, at {last}. Give {last} or later.",
        now=format_clock(now),
        last=format_clock(last),
        date=date,
    )
    advice = Advice(
        terminal=Phrase(
            "If that re-plan was a mistake, restore the version before it: `crossdock restore {date} "
            "--version N`. `crossdock history versions {date}` lists them.",
            date=date,
        ),
        desk=Phrase("If that re-plan was a mistake, restore the version before it, under Versions."),
    )
    return Joined(" ", [too_early, advice])
