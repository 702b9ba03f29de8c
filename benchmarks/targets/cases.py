"""The days and public instances in the folders given, and the runs that each part makes of them."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from benchmarks.targets.results import Run
from benchmarks.vrp import read_solution

PARTS = ("small", "large", "tenth", "classic", "exact", "bound", "threads", "scale", "curve")
SOLVERS = ("anneal", "paper", "ortools", "pyvrp", "exact")
PEERS = ("ortools", "pyvrp")
SMALL_CUSTOMERS = 50
DAY_SECONDS = 10
CLASSIC_SECONDS = 30
EXACT_SECONDS = 60
BOUND_SECONDS, BOUND_CUSTOMERS = 120, (60, 120, 250)
HUGE_CUSTOMERS, HUGE_SECONDS = 5000, 240
"""Of five minutes, the last is left for reading the files and checking the plan."""
TWO_THREADS_SHARE = 0.65
CURVE_CUSTOMERS, CURVE_SHARES = 120, (0.03, 0.1, 0.3, 1)
FRESH_SEED = 1000
"""Runs with this seed get a process of their own, so that its peak memory is theirs."""


@dataclass(frozen=True)
class Case:
    name: str
    kind: Literal["small", "large", "classic", "generated"]
    path: Path
    seconds: float
    customers: int = 0
    reference: dict[str, str] = field(default_factory=dict)
    """Its row of reference.csv: best_known, proven, and what each peer once reached."""

    @property
    def best_known(self) -> float | None:
        return float(self.reference["best_known"]) if self.reference.get("best_known") else None

    def budget(self, share: float = 1) -> float:
        return round(self.seconds * share, 4)


def find_cases(folders: list[Path], scale: float) -> list[Case]:
    cases = []
    for folder in folders:
        for file in sorted(folder.rglob("*.vrp")):
            best = file.with_suffix(".sol")
            reference = {"best_known": str(read_solution(best)[1])} if best.exists() else {}
            cases.append(
                Case(
                    f"{file.parent.name}/{file.stem}", "classic", file, CLASSIC_SECONDS * scale, 0, reference
                )
            )
        for site in sorted(file.parent for file in folder.rglob("crossdock.toml")):
            reference = next(
                (row for row in _rows(site.parent / "reference.csv") if row["day"] == site.name), {}
            )
            customers = len(_rows(site / "master" / "customers.csv"))
            seconds = float(reference.get("seconds") or DAY_SECONDS) * scale
            cases.append(
                Case(
                    site.name,
                    "small" if customers <= SMALL_CUSTOMERS else "large",
                    site,
                    seconds,
                    customers,
                    reference,
                )
            )
    cases.append(Case(f"demo{HUGE_CUSTOMERS}", "generated", Path(), HUGE_SECONDS * scale, HUGE_CUSTOMERS))
    return sorted(cases, key=lambda case: case.customers)


def nearest(cases: list[Case], customers: int) -> list[Case]:
    """The large day closest to that size, if there is one."""
    large = [case for case in cases if case.kind == "large"]
    return sorted(large, key=lambda case: abs(case.customers - customers))[:1]


def scale_cases(cases: list[Case]) -> list[Case]:
    chosen = (
        nearest(cases, CURVE_CUSTOMERS) + nearest(cases, 1000) + [c for c in cases if c.kind == "generated"]
    )
    return list({case.name: case for case in chosen}.values())


def bound_cases(cases: list[Case]) -> list[Case]:
    return list({case.name: case for size in BOUND_CUSTOMERS for case in nearest(cases, size)}.values())


def runs_of(part: str, cases: list[Case], seeds: int, peer_seeds: int, scale: float) -> Iterator[Run]:
    def each(case: Case, solvers: tuple[str, ...], share: float = 1, threads: int = 1) -> Iterator[Run]:
        # OR-Tools has no seed, and a public instance is given as many as its peer is.
        counts = {"anneal": peer_seeds if case.kind == "classic" else seeds, "ortools": 1}
        for solver in solvers:
            for seed in range(counts.get(solver, peer_seeds)):
                yield Run(case.name, solver, case.budget(share), seed, threads)

    for case in cases:
        if part == case.kind:
            yield from each(case, ("anneal", "pyvrp") if part == "classic" else ("anneal", "paper", *PEERS))
        elif part == "tenth" and case.kind == "large":
            yield from each(case, ("anneal",), 0.1)
        elif part == "threads" and case.kind == "large":
            yield from each(case, ("anneal",))
            yield from each(case, ("anneal",), TWO_THREADS_SHARE, threads=2)
        elif part == "exact" and case.kind == "small":
            yield Run(case.name, "exact", round(EXACT_SECONDS * scale, 4))
        elif part == "bound" and case in bound_cases(cases):
            yield Run(case.name, "exact", round(BOUND_SECONDS * scale, 4))
        elif part == "scale" and case in scale_cases(cases):
            yield Run(case.name, "anneal", case.budget(), FRESH_SEED)
        elif part == "curve" and case in nearest(cases, CURVE_CUSTOMERS):
            for share in CURVE_SHARES:
                yield from each(case, ("anneal", *PEERS), share)


def _rows(path: Path) -> list[dict[str, str]]:
    if not path.exists():
        return []
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
