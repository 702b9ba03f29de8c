"""The rules that a day may use beyond the paper's model. A method lists those that it keeps."""

from collections.abc import Collection
from enum import Enum

from solver.problem import Problem
from solver.routes.access import may_call
from solver.solution import Unsupported


class Rule(Enum):
    """Each value is how a refusal names the rule."""

    PACKS = "whole packs"
    WAVES = "pallets that come in waves"
    ACCESS = "trucks that may not call everywhere"
    RETURNS = "the drive back to the dock"
    WORKING_TIME = "a limit on working time (max_minutes)"
    SECOND_TRIPS = "second trips (max_trips above 1)"
    LEFTOVER_COST = "a price on leftovers (leftover_cost)"
    MOVE_COST = "the price of moving a stop when re-planning (move_cost)"
    VOLUME = "a limit on volume (capacity_volume)"
    SPLIT_ORDERS = "split orders (max_stops above 1)"
    SHELF_LIFE = "a minimum shelf life (min_shelf_days)"
    CLOSURES = "closures"
    TRAFFIC = "traffic"
    WAGES = "an hourly cost (cost_per_hour)"
    BREAKS = "a driver's break (break_minutes)"
    DOORS = "dock doors (doors)"
    PINS = "stops that are pinned to a truck"
    PRIORITY = "priorities or pinned quantities"
    CHANGE_COST = "a price on changing an order (change_cost)"
    FAIR_TURNS = "taking turns at a shortage (fair_days)"
    HABIT = "the price of another truck than the usual (habit_cost)"
    LOOK_AHEAD = "goods kept for later days (look_ahead_days)"


def rules_in_use(problem: Problem) -> list[Rule]:
    trucks = problem.trucks
    used = {
        Rule.PACKS: (problem.pack > 1).any(),
        Rule.WAVES: problem.supply.ready.any(),
        Rule.ACCESS: not may_call(problem).all(),
        Rule.RETURNS: trucks.returns.any(),
        Rule.WORKING_TIME: (trucks.max_duration < trucks.available_until - trucks.available_from).any(),
        Rule.SECOND_TRIPS: (trucks.max_trips > 1).any(),
        Rule.LEFTOVER_COST: problem.leftover_cost is not None,
        Rule.MOVE_COST: problem.move_cost > 0,
        Rule.VOLUME: problem.volumes is not None,
        Rule.SPLIT_ORDERS: problem.max_stops is not None,
        Rule.SHELF_LIFE: problem.shelf_life is not None,
        Rule.CLOSURES: problem.closures is not None,
        Rule.TRAFFIC: problem.speed_pct is not None,
        Rule.WAGES: problem.wage is not None,
        Rule.BREAKS: problem.breaks is not None,
        Rule.DOORS: problem.doors is not None,
        Rule.PINS: problem.pins is not None,
        Rule.PRIORITY: problem.priority is not None,
        Rule.CHANGE_COST: problem.change_cost > 0,
        Rule.FAIR_TURNS: problem.recent_fill is not None,
        Rule.HABIT: problem.habit is not None,
        Rule.LOOK_AHEAD: problem.later_needs is not None,
    }
    return [rule for rule in Rule if used[rule]]


def refuse_others(problem: Problem, kept: Collection[Rule], method: str) -> None:
    if others := [rule.value for rule in rules_in_use(problem) if rule not in kept]:
        raise Unsupported(f"{method} cannot model {' or '.join(others)}. Use --method anneal.")
