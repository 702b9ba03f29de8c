"""What a day takes from other days, for the solver. A rule that binds nothing today is left off."""

from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.day import Balance, Day
from solver.problem import Habit, LaterNeeds, Problem, RecentFill
from tasks.balance import LINE_KEY
from tasks.solve.arrays import floats, grams, ints, positions


def with_other_day_rules(problem: Problem, day: Day, balance: Balance, customers: pd.Index) -> Problem:
    """Add trucks that are back late, customers' usual trucks and recent fill rates to a problem."""
    trucks = pd.Index(day.trucks["truck_id"])
    if problem.doors and len(day.trucks_out):
        back_at = day.trucks_out.set_index("truck_id")["back_at"].reindex(trucks, fill_value=0)
        problem = replace(problem, doors=problem.doors._replace(loads_from=ints(back_at)))
    if len(day.usual_trucks):
        usual = positions(trucks, day.usual_trucks.set_index("customer_id")["truck_id"].reindex(customers))
        problem = replace(problem, habit=Habit(usual, day.settings.terms.habit_cost))
    return _with_turns(problem, day, balance) if len(day.recent_fill) else problem


def later_needs(day: Day, balance: Balance) -> LaterNeeds | None:
    """Return the shortages of coming days that goods may be kept for, if there are any."""
    if (coming := day.coming_shortages).empty:
        return None
    return LaterNeeds(
        product=positions(pd.Index(balance.products["product_id"]), coming["product_id"]),
        grams=grams(coming["kg"]),
        saving=floats(coming["saving"]),
        life=(coming["good_until"].to_numpy("datetime64[D]") - np.datetime64(day.date)).astype(np.int64),
    )


def _with_turns(problem: Problem, day: Day, balance: Balance) -> Problem:
    """Add recent fill rates, and round the minimum of each line that has fallen behind up to a pack.

    Otherwise any larger order would lose less breach by that pack, and an order of one would never have it.
    """
    lines, pack = problem.lines, problem.pack[problem.lines.product]
    recent = recent_fill_by_line(day, balance)
    before, filled = (grams(recent[name].fillna(0)) for name in ("ordered_kg", "filled_kg"))
    whole_packs = np.maximum(np.minimum(-(-lines.min // pack), lines.max // pack) * pack, lines.min)
    return replace(
        problem,
        lines=lines._replace(min=np.where(recent["ahead"] < 0, whole_packs, lines.min)),
        recent_fill=RecentFill((before + lines.ordered) * recent["ordered_kg"].notna().to_numpy(), filled),
    )


def recent_fill_by_line(day: Day, balance: Balance) -> pd.DataFrame:
    """Return `Day.recent_fill` by line, with how far each is `ahead` of its product and priority."""
    recent = balance.lines[[*LINE_KEY, "priority"]].merge(day.recent_fill, how="left", on=LINE_KEY)
    peers = recent.groupby(["product_id", "priority"])[["ordered_kg", "filled_kg"]].transform("sum")
    ahead = recent["filled_kg"] / recent["ordered_kg"] - peers["filled_kg"] / peers["ordered_kg"]
    return recent.assign(ahead=ahead.round(6))
