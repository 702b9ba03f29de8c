"""Why a method refuses a day, as a sentence that can be translated."""

from schemas.i18n import Advice, Joined, Phrase, any_of
from solver.problem import Problem
from solver.rules import Rule, rules_in_use

RULE_NAMES = {
    Rule.PACKS: Phrase("whole packs"),
    Rule.WAVES: Phrase("pallets that come in waves"),
    Rule.ACCESS: Phrase("trucks that may not call everywhere"),
    Rule.RETURNS: Phrase("the drive back to the dock"),
    Rule.WORKING_TIME: Phrase("a limit on working time (max_minutes)"),
    Rule.SECOND_TRIPS: Phrase("second trips (max_trips above 1)"),
    Rule.LEFTOVER_COST: Phrase("a price on leftovers (leftover_cost)"),
    Rule.MOVE_COST: Phrase("the price of moving a stop when re-planning (move_cost)"),
    Rule.VOLUME: Phrase("a limit on volume (capacity_volume)"),
    Rule.SPLIT_ORDERS: Phrase("split orders (max_stops above 1)"),
    Rule.SHELF_LIFE: Phrase("a minimum shelf life (min_shelf_days)"),
    Rule.CLOSURES: Phrase("closures"),
    Rule.TRAFFIC: Phrase("traffic"),
    Rule.WAGES: Phrase("an hourly cost (cost_per_hour)"),
    Rule.BREAKS: Phrase("a driver's break (break_minutes)"),
    Rule.DOORS: Phrase("dock doors (doors)"),
    Rule.PINS: Phrase("stops that are pinned to a truck"),
    Rule.PRIORITY: Phrase("priorities or pinned quantities"),
    Rule.CHANGE_COST: Phrase("a price on changing an order (change_cost)"),
    Rule.FAIR_TURNS: Phrase("taking turns at a shortage (fair_days)"),
    Rule.HABIT: Phrase("the price of another truck than the usual (habit_cost)"),
    Rule.LOOK_AHEAD: Phrase("goods kept for later days (look_ahead_days)"),
}


def why_unsupported(problem: Problem, method: str) -> Phrase:
    """Say why the solver raised `Unsupported` for this problem and method, and what to use instead."""
    from solver import exact, paper

    if method not in ("exact", "paper"):
        return Phrase("There is no method '{method}'. Use anneal, paper or exact.", method=method)
    kept = exact.KEPT_RULES if method == "exact" else paper.KEPT_RULES
    others = [RULE_NAMES[rule] for rule in rules_in_use(problem) if rule not in kept]
    if others and method == "exact":
        why = Phrase("The exact method cannot model {rules}.", rules=any_of(others))
    elif others:
        why = Phrase("The paper's method cannot model {rules}.", rules=any_of(others))
    elif method == "exact":
        why = Phrase("The exact method takes at most {most} steps of time in a day.", most=exact.MOST_SLOTS)
    else:
        why = Phrase("The paper's method found no plan for this day.")
    advice = Advice(
        terminal=Phrase("Use --method anneal."),
        desk=Phrase("Have the desk started again with the usual method, anneal."),
    )
    return Joined(" ", [why, advice])
