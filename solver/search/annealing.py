"""The phases of a search.

The choice of trucks settles early in a cooling and is then hard to undo. So where the budget allows, short
coolings race. If their best plan has breach or leftover, lenient coolings try to be rid of it. The best plans
are then recombined, or a small day's shortlist is filled, and the best of all is cooled once more. With less
budget there is one cooling.
"""

import math
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import cycle

import numpy as np

from solver.kernels.state import IMPOSSIBLE, NOWHERE
from solver.problem import Problem
from solver.routes.habit import usual_routes
from solver.routes.lean_fleet import lean_fleet
from solver.routes.pins import pinned_start
from solver.search.coolings import (
    AFTER_HASTE,
    HASTY_RESCUE,
    ONLY,
    RACERS,
    REHEAT,
    RESCUE,
    SHORTLISTING,
    Cooling,
    child_cooling,
    cool,
)
from solver.search.course import BRED_CUSTOMERS, course_for, default_iterations
from solver.search.elite import Elite
from solver.search.finish import finish_best, finishing_seconds
from solver.search.graft import graft
from solver.search.haste import hurry, is_short_of_time
from solver.search.pace import FEWEST_ITERATIONS, Pace
from solver.search.prepared_day import PreparedDay
from solver.search.shortlist import Shortlist, needs_shortlist
from solver.search.team import Team
from solver.search.worker import STRAINED_FLOW_ALLOWANCE, Worker
from solver.solution import Budget, OnProgress, Progress, Route, Score, Solution

FEWEST_RACERS = 3
RESCUE_UNTIL, RESCUE_GROWTH = 0.85, 3
HASTE_UNTIL, HASTY_LENGTH = 0.7, 3
"""A share of the budget, and a multiple of a racer's length."""
WITNESSES = 3
"""Breach and leftover that so many coolings end with, and none improves on, are taken to be unavoidable."""
CHILD_LENGTH = 0.25
"""Of a racer's."""
LENIENT_ODDS = 0.7
APART = 0.3
"""How different elite plans must be at first. By the end of breeding they may be alike."""


class Annealing:
    def __init__(
        self, problem: Problem, budget: Budget, seed: int, start: Sequence[Route], on_progress: OnProgress
    ) -> None:
        self._began, self._on_progress = time.monotonic(), on_progress
        day = PreparedDay.of(problem)
        self._problem, self._start = (
            problem,
            day.visits.routes(pinned_start(problem, start or usual_routes(problem))),
        )
        self._is_resumed = bool(start)
        self._seconds = math.inf if budget.seconds is None else budget.seconds
        iterations = budget.iterations
        if iterations is None and budget.seconds is None:
            iterations = default_iterations(problem, resumed=bool(start))
        self._chance = np.random.default_rng(seed % 2**64)
        self._workers = [Worker(day, int(own)) for own in self._chance.integers(2**62, size=budget.threads)]
        for worker in self._workers if problem.pins and problem.move_cost else ():
            # Stops that make way for pins still have the truck that they had.
            worker.begin(day.visits.routes(start), fill=False)
        self._course, self._elite = course_for(problem), Elite(day.problem.dock)
        self._shortlist = Shortlist()
        self._racer_length = self._course.racer_length(problem)
        # Priorities and missed pins weigh in the search's breach, which is then not in grams.
        self._is_weighted = bool(problem.pins) or problem.priority is not None
        cost_per_stop = self._first_plan()
        self._pace = Pace(
            math.inf if iterations is None else math.ceil(iterations / budget.threads),
            self._began + self._seconds - finishing_seconds(problem, self._seconds),
        )
        pool = ThreadPoolExecutor(budget.threads)
        self._team = Team(self._workers, pool, self._pace, cost_per_stop, self._chance, self._report)

    def run(self) -> Solution:
        with self._team.pool:
            if self._has_room_to_race():
                self._race()
                self._improve_elite()
            else:
                self._team.cool_together(REHEAT if self._is_resumed else ONLY)
        leader, deadline = self._team.leader, self._began + self._seconds
        if self._shortlist:
            self._shortlist.crown(leader, (time.monotonic() + deadline) / 2)
        solution = finish_best(leader, deadline)
        self._on_progress(Progress(False, 1.0, solution.score))
        iterations = self._pace.iterations * len(self._workers)
        return replace(solution, iterations=iterations, seconds=time.monotonic() - self._began)

    def _first_plan(self) -> float:
        """Give the first worker a plan, and return the scale for temperatures."""
        worker = self._workers[0]
        if self._problem.pins and not worker.begin(self._start, fill=False):
            # Pinned stops may be in time after all, if their truck does not wait for goods.
            is_dropped = worker.search.customers["truck"] == NOWHERE
            late = {route.truck for route in self._start if is_dropped[list(route.stops)].any()}
            self._start = [
                route._replace(release=0) if route.truck in late else route for route in self._start
            ]
        worker.begin(self._start, fill=True)
        if self._start:
            # Serving more customers than the start does can be worse, so it competes as it is too.
            worker.begin(self._start, fill=False)
        return worker.best_cost_per_stop or worker.day.cost_per_stop

    def _has_room_to_race(self) -> bool:
        if self._seconds < math.inf:
            # A few iterations show how many the seconds will buy.
            for epoch in self._pace.epochs(FEWEST_ITERATIONS):
                cool(self._workers[0], epoch, REHEAT, self._team.cost_per_stop)
        coolings = self._course.race_until * self._pace.expected // self._racer_length
        return coolings * len(self._workers) >= FEWEST_RACERS

    def _race(self) -> None:
        turns = cycle(RACERS)
        while True:
            coolings = [next(turns) for _ in self._workers]
            for worker, cooling in zip(self._workers, coolings, strict=True):
                fleet = None
                if cooling.lean and not self._start:
                    fleet = lean_fleet(worker.day.problem, worker.deliverable, self._chance)
                worker.begin(self._start, fill=True, fleet=fleet)
            self._compete(coolings, self._racer_length)
            if self._needs_long_rescue() or not self._fits(self._racer_length, self._course.race_until):
                return

    def _improve_elite(self) -> None:
        if self._needs_long_rescue() and is_short_of_time(self._workers[0]):
            self._rescue_hastily()
            last = AFTER_HASTE
        elif self._needs_long_rescue():
            self._cool_leniently(RESCUE, self._left_until(RESCUE_UNTIL))
            last = REHEAT
        else:
            self._rescue()
            self._breed()
            self._fill_shortlist()
            last = self._course.last
        self._workers[0].load(self._elite.plans[0])
        self._team.cool_together(last)

    def _needs_long_rescue(self) -> bool:
        """On a large day, racers that disagree on breach or leftover are too short to be worth more time."""
        is_large = self._problem.dock >= BRED_CUSTOMERS.stop
        disagree = len(self._elite.plans) > 1 and self._elite.witnesses == 1
        return is_large and disagree and self._needs_rescue(doubting=True)

    def _rescue(self) -> None:
        """Ever longer lenient coolings, while the best plan's breach or leftover may be avoidable."""
        length, is_tried = self._racer_length, False
        while self._needs_rescue(doubting=not is_tried) and self._fits(length, RESCUE_UNTIL):
            self._cool_leniently(RESCUE, length)
            length, is_tried = RESCUE_GROWTH * length, True

    def _rescue_hastily(self) -> None:
        """Once, and again while that fits and the plan's breach or leftover may be avoidable."""
        for worker in self._workers:
            worker.flow_allowance = STRAINED_FLOW_ALLOWANCE
        length = min(HASTY_LENGTH * self._racer_length, self._left_until(HASTE_UNTIL))
        self._cool_leniently(HASTY_RESCUE, length)
        while length > 0 and self._needs_long_rescue() and self._fits(length, RESCUE_UNTIL):
            self._cool_leniently(HASTY_RESCUE, length)

    def _cool_leniently(self, cooling: Cooling, length: int) -> None:
        self._team.load(self._elite.plans[0])
        self._compete([cooling] * len(self._workers), length)

    def _needs_rescue(self, *, doubting: bool) -> bool:
        is_troubled = self._workers[0].is_troubled(self._elite.scores[0])
        return is_troubled and not self._is_weighted and (doubting or self._elite.witnesses < WITNESSES)

    def _breed(self) -> None:
        length, is_strained = round(CHILD_LENGTH * self._racer_length), self._needs_rescue(doubting=False)
        while self._fits(length, self._course.breed_until):
            coolings = []
            is_strained = is_strained and self._needs_rescue(doubting=True)
            for worker in self._workers:
                worker.settle_down(None if is_strained or self._is_weighted else self._elite.scores[0])
                worker.load(graft(worker.search, *self._elite.parents(self._chance), self._chance), fill=True)
                heat, odds = self._chance.random(2)
                coolings.append(child_cooling(heat, lenient=is_strained and odds < LENIENT_ODDS))
            self._compete(coolings, length)

    def _fill_shortlist(self) -> None:
        while needs_shortlist(self._problem) and self._fits(self._racer_length, self._course.shortlist_until):
            for worker in self._workers:
                worker.begin(self._start, fill=True)
                worker.open_packs(on=True)
            self._team.cool_apart(
                [SHORTLISTING] * len(self._workers), self._racer_length, self._shortlist.note
            )
            for worker in self._workers:
                worker.open_packs(on=False)

    def _fits(self, length: int, until: float) -> bool:
        return self._pace.done + length / self._pace.expected <= until

    def _left_until(self, until: float) -> int:
        return round((until - self._pace.done) * self._pace.expected)

    def _compete(self, coolings: list[Cooling], length: int) -> None:
        """Each worker runs its own cooling, and offers its best plan to the elite."""
        self._team.cool_apart(coolings, length)
        apart = APART * max(0.0, self._course.breed_until - self._pace.done)
        for worker in self._workers:
            # The seconds may have run out in the middle of the cooling.
            worker.relent(on=False)
            hurry(worker, 0)
            worker.price_overload(IMPOSSIBLE)
            self._elite.offer(worker.best_score, worker.best_tours, apart)
            worker.forget_best()

    def _report(self) -> None:
        breach, leftover, cost = min([self._team.leader.best_score, *self._elite.scores[:1]])
        best = None if breach and self._is_weighted else Score(round(breach), round(leftover), cost)
        self._on_progress(Progress(False, self._pace.done, best))
