"""The days of each part, and what is run on them. A run's budget is in seconds, or in default budgets."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

from benchmarks.kinds.city_days import write_city_day
from benchmarks.kinds.paper_days import SIZES, write_paper_day
from benchmarks.targets.measure import audited_plan, read_problem
from benchmarks.targets.results import Figures, Run
from schemas.options import Method, PlanOptions
from schemas.site import Site
from solver.search.course import default_iterations

PARTS = "packing", "paper", "hard", "catalogue"
PACKING_KINDS, PACKING_CUSTOMERS = ("heavy", "scarce", "lopsided"), 12
HARD_KINDS, HARD_CUSTOMERS = ("heavy", "tight", "scarce", "lopsided", "lines", "morning"), 80
CATALOGUE_CUSTOMERS, CATALOGUE_SECONDS = 250, 5
PAPER_SECONDS, PROOF_SECONDS, LONGER = 1, 60, 10
COUNTED, TIMED, EXACT = "counted", "timed", "exact"


class Trial(NamedTuple):
    part: str
    site: Callable[[Path], Site]
    """Given an empty folder."""
    runs: list[Run]
    yardsticks: list[Run]


def trials(part: str, first_seed: int, days: int, seeds: int, sites: Sequence[Path]) -> Iterator[Trial]:
    def repeated(name: str, how: str, budget: float) -> list[Run]:
        return [Run(name, how, budget, seed) for seed in range(seeds)]

    if part == "packing":
        for seed, kind in zip(range(first_seed, first_seed + days), cycle(PACKING_KINDS)):
            name, site = _city_day(kind, PACKING_CUSTOMERS, seed)
            # With the run's own seed, the proof would start from the very plan that it is to judge.
            yield Trial(part, site, [Run(name, COUNTED, 1)], [Run(name, EXACT, PROOF_SECONDS, seed=1)])
    elif part == "paper":
        for seed, customers in enumerate(SIZES, first_seed):
            name, site = f"paper{customers}-{seed}", partial(write_paper_day, customers=customers, seed=seed)
            yield Trial(part, site, repeated(name, TIMED, PAPER_SECONDS), [Run(name, EXACT, PROOF_SECONDS)])
    elif part == "hard":
        given = [(root.name, partial(_given, root)) for root in sites]
        for name, site in given + [_city_day(kind, HARD_CUSTOMERS, first_seed) for kind in HARD_KINDS]:
            yield Trial(part, site, repeated(name, COUNTED, 1), repeated(name, COUNTED, LONGER))
    else:
        name, site = _city_day("catalogue", CATALOGUE_CUSTOMERS, first_seed)
        yield Trial(part, site, repeated(name, TIMED, CATALOGUE_SECONDS), [])


def _city_day(kind: str, customers: int, seed: int) -> tuple[str, Callable[[Path], Site]]:
    return f"{kind}{customers}-{seed}", partial(write_city_day, name=kind, customers=customers, seed=seed)


def _given(root: Path, _: Path) -> Site:
    return Site(root)


def measure(trial: Trial, run: Run) -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        site = trial.site(Path(folder))
        problem = read_problem(site)
        budget: tuple[float | None, int | None] = run.budget, None
        if run.solver == COUNTED:
            budget = None, round(run.budget * default_iterations(problem, resumed=False))
        method: Method = "exact" if run.solver == EXACT else "anneal"
        figures = audited_plan(site.root, PlanOptions(method, *budget, run.seed, run.threads))
    # Leftover that has a price is part of the cost, and does not rank before it.
    return figures if problem.leftover_cost is None else figures | {"leftover_kg": 0}
