"""A published plan, in the numbering of the day as it now reads."""

import pandas as pd

from schemas.day import Balance, Day
from schemas.inputs import INPUT_TABLES, PALLET_KEY
from schemas.plan import Plan
from solver.solution import Trip
from tasks.balance import LINE_KEY, same_pallets
from tasks.solve.picks import Pick
from tasks.solve.problem import build_problem, grams, positions
from tasks.solve.replanning.fleet_now import fleet_now
from tasks.solve.solved_day import SolvedDay

TRIP_KEY = ["truck_id", "trip"]


def as_solved(day: Day, balance: Balance, plan: Plan) -> SolvedDay:
    """A plan of this very day, back in the solver's numbering."""
    problem, trips = build_problem(day, balance), trips_of(plan, day, balance)
    picks = picks_of(_located(plan.loads, balance))
    if (fixed := plan.commitments) is None:
        return SolvedDay(day, balance, problem, trips, picks, problem.trucks)
    fleet = fleet_now(day, problem, [trip for trip in trips if trip.departs < fixed.now], fixed)
    return SolvedDay(day, balance, problem, trips, picks, fleet, fixed.now)


def same_inputs(day: Day, other: Day) -> bool:
    sections = {"dock", "travel", "terms"}
    return day.settings.model_dump(include=sections) == other.settings.model_dump(include=sections) and all(
        getattr(day, table).equals(getattr(other, table)) for table in (*INPUT_TABLES, "remarks")
    )


def trips_of(plan: Plan, day: Day, balance: Balance) -> list[Trip]:
    """Less any truck that is no longer listed, and any customer that no longer orders."""
    stops = plan.stops.merge(plan.routes[[*TRIP_KEY, "departs_at"]], on=TRIP_KEY)
    stops["truck"] = positions(pd.Index(day.trucks["truck_id"]), stops["truck_id"])
    stops["customer"] = positions(pd.Index(balance.lines["customer_id"].unique()), stops["customer_id"])
    known = stops[(stops["truck"] >= 0) & (stops["customer"] >= 0)].sort_values("stop")
    return [
        Trip(
            truck=int(trip["truck"].iloc[0]),
            stops=tuple(trip["customer"].tolist()),
            departs=int(trip["departs_at"].iloc[0]),
            starts=tuple(trip["delivers_at"].tolist()),
        )
        for _, trip in known.groupby(["truck", "trip"])
    ]


def loads_gone(plan: Plan, balance: Balance, now: int) -> pd.DataFrame:
    """The picks that left before `now`, with `departs_at`, and their rows of the balance or else -1."""
    routes = plan.routes[plan.routes["departs_at"] < now]
    return _located(plan.loads.merge(routes[[*TRIP_KEY, "departs_at"]], on=TRIP_KEY), balance)


def _located(loads: pd.DataFrame, balance: Balance) -> pd.DataFrame:
    loads = loads.copy()
    loads["line"] = positions(*(pd.MultiIndex.from_frame(rows[LINE_KEY]) for rows in (balance.lines, loads)))
    # Only the supplier may have been filled in or cleared since. A pick that could be either of two is lost.
    pallets = balance.pallets[PALLET_KEY].to_numpy()
    rows = [
        found[0] if len(found) == 1 and list(pallets[found[0], :-1]) == list(key[:-1]) else -1
        for found, key in zip(same_pallets(loads, balance.pallets), loads[PALLET_KEY].to_numpy(), strict=True)
    ]
    loads["pallet"] = pd.Series(rows, loads.index, "int64")
    loads["supplier"] = loads["pallet"].map(balance.pallets["supplier"]).fillna(loads["supplier"])
    return loads


def picks_of(loads: pd.DataFrame) -> list[Pick]:
    return list(map(Pick, loads["line"].tolist(), loads["pallet"].tolist(), grams(loads["kg"]).tolist()))
