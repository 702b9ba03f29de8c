"""What re-planning has fixed: the time of day, the trips that have left and the trucks that are out."""

import datetime as dt
from collections import Counter

import pandas as pd

from schemas.clock import format_clock
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.i18n import Advice, Joined, Phrase
from schemas.plan import Commitments, Version
from schemas.request import Replan
from solver.solution import Trip
from tasks.names import id_key, nearest


def next_commitments(day: Day, previous: Version | None, replan: Replan | None) -> Commitments | None:
    """Work out the commitments of the next version. Without a `replan` they are the previous one's."""
    if replan is None:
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
    known = sorted({*previous.day.trucks["truck_id"], *day.trucks["truck_id"]})
    out = {_known_truck("--without-truck", typed, known): now for typed in replan.without_trucks}
    gone, at_the_dock = previous.plan.routes[previous.plan.routes["departs_at"] < now], dict(earlier.not_left)
    for truck in sorted({_known_truck("--not-left", typed, known) for typed in replan.not_left}):
        # A truck that was seen at the dock is back from its earlier trips, so saying it twice does no harm.
        due = gone[(gone["truck_id"] == truck) & (gone["departs_at"] >= at_the_dock.get(truck, 0))]
        if len(due):
            gone, at_the_dock[truck] = gone.drop(due["trip"].idxmax()), now
        elif truck not in at_the_dock:
            raise InputRefused(
                Phrase(
                    "No trip of {truck} was due to leave before {now}, so none is taken to have left. "
                    "Check the truck and the time.",
                    truck=truck,
                    now=format_clock(now),
                )
            )
    departed = tuple(zip(gone["truck_id"].tolist(), gone["trip"].tolist(), strict=True))
    return Commitments(now, departed, dict(sorted((out | earlier.without_trucks).items())), at_the_dock)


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


def _known_truck(flag: str, typed: str, known: list[str]) -> str:
    spelling = {id_key(truck): truck for truck in known}
    if id_key(typed) in spelling:
        return spelling[id_key(typed)]
    likely = nearest(typed, known)
    if likely:
        hint = Phrase("Did you mean {truck}?", truck=likely)
    else:
        hint = Phrase("Give a truck_id from the trucks table.")
    unknown = Advice(
        terminal=Phrase("{flag} {truck}: there is no such truck.", flag=flag, truck=typed),
        desk=Phrase("There is no truck {truck}.", truck=typed),
    )
    raise InputRefused(Joined(" ", [unknown, hint]))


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
