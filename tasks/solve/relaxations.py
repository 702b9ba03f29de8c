"""Find the rule that keeps a truck from a stop, by relaxing each rule in turn."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from schemas.clock import LAST_MINUTE, format_clock
from schemas.i18n import Phrase
from schemas.lists import truck_tags, words
from solver.problem import NO_ROAD, UNLIMITED, Problem

Row = Any
"""A row of the trucks or the customers table."""


class RelaxableRule(NamedTuple):
    """A rule that can forbid a stop."""

    relax: Callable[[Problem], Problem]
    """Gives the problem without this rule."""
    describe: Callable[[Row, Row], Phrase]
    """Given a truck and a customer, says how the rule keeps them apart."""


def blocking_rule(problem: Problem, is_feasible: Callable[[Problem], object]) -> RelaxableRule | None:
    """Return the first rule without which an infeasible problem would be feasible.

    Where several block it, that is the first which would do so alone. None if the rules are not the cause.
    """
    for rule in _RULES:
        if is_feasible(rule.relax(problem)):
            return rule
    if is_feasible(_relaxed(problem, _RULES)):
        for rule in _RULES:
            if not is_feasible(_relaxed(problem, (other for other in _RULES if other is not rule))):
                return rule
    return None


def _relaxed(problem: Problem, rules: Iterable[RelaxableRule]) -> Problem:
    for rule in rules:
        problem = rule.relax(problem)
    return problem


def _for_customers(problem: Problem, name: str, value: int) -> Problem:
    return replace(problem, customers=problem.customers._replace(**{name: np.full(problem.dock, value)}))


def _for_trucks(problem: Problem, name: str, value: int) -> Problem:
    trucks = problem.trucks
    return replace(problem, trucks=trucks._replace(**{name: np.full(len(trucks.capacity), value)}))


_RULES = (
    RelaxableRule(
        lambda problem: _for_customers(problem, "max_truck", UNLIMITED),
        lambda truck, customer: Phrase(
            "the truck carries {capacity} kg, and this customer admits up to {limit} kg (max_truck_kg)",
            capacity=truck["capacity_kg"],
            limit=customer["max_truck_kg"],
        ),
    ),
    RelaxableRule(
        lambda problem: replace(problem, suitable=None),
        lambda truck, customer: Phrase(
            "the truck lacks the tags {tags}, which this customer needs (needs_tags)",
            tags=", ".join(
                sorted(words(customer["needs_tags"]) - truck_tags(truck["truck_id"], truck["tags"]))
            ),
        ),
    ),
    RelaxableRule(
        lambda problem: _for_trucks(problem, "max_trips", problem.dock),
        lambda *_: Phrase("the truck may not make so many trips (max_trips)"),
    ),
    RelaxableRule(
        lambda problem: replace(problem, duration=problem.duration * (problem.duration < NO_ROAD)),
        lambda *_: Phrase("there is no road"),
    ),
    RelaxableRule(
        lambda problem: replace(problem, closures=None), lambda *_: Phrase("it would meet a closure")
    ),
    RelaxableRule(
        lambda problem: _for_customers(problem, "latest", LAST_MINUTE),
        lambda _, customer: Phrase(
            "it would come after {latest} (latest)", latest=format_clock(customer["latest"])
        ),
    ),
    RelaxableRule(
        lambda problem: replace(problem, breaks=None),
        lambda *_: Phrase("there would be no time for the driver's break"),
    ),
    RelaxableRule(
        lambda problem: _for_trucks(problem, "max_duration", UNLIMITED),
        lambda *_: Phrase("the truck would work too long (max_minutes)"),
    ),
    RelaxableRule(
        lambda problem: _for_trucks(problem, "available_until", LAST_MINUTE),
        lambda *_: Phrase("the truck's shift would be over (available_until)"),
    ),
)
