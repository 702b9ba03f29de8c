"""The results as Markdown. A figure is the mean over the seeds that were run."""

import math
from collections.abc import Iterable, Iterator

from benchmarks.targets.cases import FRESH_SEED, PEERS, TWO_THREADS_SHARE, Case, bound_cases, scale_cases
from benchmarks.targets.markdown import excess, mean, number, percent, percent_table, table
from benchmarks.targets.results import Figures, Results, Run

NAMES = {"anneal": "crossdock", "ortools": "OR-Tools", "pyvrp": "PyVRP", "paper": "paper"}
LEGEND = (
    "–: not run. failed: a run gave no valid plan, or one with breach or leftover. †: from reference.csv."
)


def mean_cost(results: Results, case: Case, solver: str, share: float = 1, threads: int = 1) -> float:
    """Not a number if nothing was run, and infinite if any run failed."""
    runs = (Run(case.name, solver, case.budget(share), seed, threads) for seed in range(FRESH_SEED))
    return mean(sound_cost(results[run]) for run in runs if run in results)


def tables(results: Results, cases: list[Case], parts: Iterable[str]) -> str:
    small, large, classic = (
        [case for case in cases if case.kind == kind] for kind in ("small", "large", "classic")
    )
    sections = {
        "small": _side_by_side(results, small, "Small days"),
        "large": _side_by_side(results, large, "Large days"),
        "tenth": _tenth(results, large),
        "classic": _classic(results, classic),
        "exact": _exact(results, small, "The exact method"),
        "bound": _exact(results, bound_cases(cases), "Lower bounds on large days"),
        "threads": _threads(results, large),
        "scale": _scale(results, scale_cases(cases)),
    }
    return "\n\n".join([*(block for part in parts for block in sections.get(part, ())), LEGEND])


def _side_by_side(results: Results, cases: list[Case], title: str) -> Iterator[str]:
    rows, gaps = [], []
    for case in cases:
        costs = [_cost_or_reference(results, case, solver) for solver in NAMES]
        gaps.append(
            [excess(cost, case.best_known) for cost in costs]
            + [excess(costs[0], _better_peer(results, case))]
        )
        marks = [
            "†" * (not math.isnan(cost) and math.isnan(mean_cost(results, case, s)))
            for s, cost in zip(NAMES, costs, strict=True)
        ]
        cells = [percent(gap) + mark for gap, mark in zip(gaps[-1], [*marks, ""], strict=True)]
        rows.append(
            [case.name, f"{case.budget():g}", number(case.best_known, 2), number(costs[0], 2), *cells]
        )
    rows.append(["**mean**", "", "", "", *(percent(mean(column)) for column in zip(*gaps, strict=True))])
    yield f"### {title}: gap to the best known total"
    yield table(
        [
            "day",
            "seconds",
            "best known",
            "crossdock's total",
            *NAMES.values(),
            "crossdock against the better peer",
        ],
        rows,
    )
    proven = [gap[0] for case, gap in zip(cases, gaps, strict=True) if case.reference.get("proven") == "yes"]
    reached = (
        f" Every seed reached {sum(gap < 1e-3 for gap in proven)} of {len(proven)} proven optima."
        * bool(proven)
    )
    wins = sum(gap[-1] < -1e-3 for gap in gaps)
    yield f"Cheaper than the better peer on {wins} of {len(gaps)} days.{reached}"


def _tenth(results: Results, cases: list[Case]) -> Iterator[str]:
    gaps = {
        case.name: [
            excess(mean_cost(results, case, "anneal", 0.1), to)
            for to in (case.best_known, _better_peer(results, case))
        ]
        for case in cases
    }
    yield "### A tenth of the budget"
    yield percent_table(["day", "gap to best known", "against the better peer with all of it"], gaps)


def _classic(results: Results, cases: list[Case]) -> Iterator[str]:
    for folder in sorted({case.path.parent for case in cases}):
        own = [case for case in cases if case.path.parent == folder]
        gaps = {
            c.path.stem: [excess(mean_cost(results, c, s), c.best_known) for s in ("anneal", "pyvrp")]
            for c in own
        }
        yield f"### Public instances, {folder.name}: gap to the best known at {own[0].budget():g} s"
        yield percent_table(["instance", "crossdock", "PyVRP"], gaps)


def _exact(results: Results, cases: list[Case], title: str) -> Iterator[str]:
    rows = [
        [
            case.name,
            f"{run.budget:g}",
            number(found["cost"], 2),
            number(found["lower_bound"], 2),
            "proven" if found["proven"] else percent(-excess(found["lower_bound"], found["cost"])),
            number(found["solve_seconds"], 1),
        ]
        for case in cases
        for run, found in results.items()
        if run[:2] == (case.name, "exact")
    ]
    yield f"### {title}: the share of the total that a better plan could save, at most"
    yield table(["day", "limit, s", "total", "lower bound", "gap", "seconds"], rows)


def _threads(results: Results, cases: list[Case]) -> Iterator[str]:
    gaps = {}
    for case in cases:
        one, two = (
            mean_cost(results, case, "anneal"),
            mean_cost(results, case, "anneal", TWO_THREADS_SHARE, 2),
        )
        gaps[case.name] = [excess(one, case.best_known), excess(two, case.best_known), excess(two, one)]
    yield "### Two threads: gap to the best known total"
    yield percent_table(
        ["day", "one thread", f"two, {TWO_THREADS_SHARE:.0%} of the time", "two against one"], gaps
    )


def _scale(results: Results, cases: list[Case]) -> Iterator[str]:
    rows = [
        [
            case.name,
            f"{case.budget():g}",
            percent(excess(found["solve_seconds"], case.budget())),
            number(found["whole_seconds"], 1),
            number(found.get("peak_mb"), 0),
            number(1e6 * found["solve_seconds"] / max(1, found["iterations"]), 1),
            f"{found['breach_kg']:g}",
            f"{found['leftover_kg']:g}",
        ]
        for case in cases
        if (found := results.get(Run(case.name, "anneal", case.budget(), FRESH_SEED)))
    ]
    yield "### Size"
    yield table(
        [
            "day",
            "seconds",
            "overrun",
            "files to audited plan, s",
            "peak MB",
            "µs an iteration",
            "breach kg",
            "leftover kg",
        ],
        rows,
    )


def sound_cost(figures: Figures) -> float:
    """Infinite unless the run gave a plan without breach or leftover."""
    return (
        math.inf if figures.get("breach_kg") or figures.get("leftover_kg") else figures.get("cost", math.inf)
    )


def _cost_or_reference(results: Results, case: Case, solver: str) -> float:
    cost = mean_cost(results, case, solver)
    return float(case.reference.get(solver) or math.nan) if math.isnan(cost) else cost


def _better_peer(results: Results, case: Case) -> float | None:
    return min(
        filter(math.isfinite, (_cost_or_reference(results, case, peer) for peer in PEERS)), default=None
    )
