"""The results as Markdown. A figure is the mean over the seeds that were run."""

import math
from collections.abc import Iterator

from benchmarks.rules.trials import LATENESS, SOLVERS, Ledger, Trial
from benchmarks.targets.markdown import excess, mean, number, percent, percent_table, table
from benchmarks.targets.results import Figures
from benchmarks.targets.tables import sound_cost

LEGEND = "–: not run. failed: routes that break a rule, or a plan with breach or leftover."

Measured = list[tuple[Trial, Figures]]
ByInstance = dict[str, Measured]


def tables(ledger: Ledger, trials: list[Trial]) -> str:
    parts: dict[str, ByInstance] = {}
    for trial in trials:
        if (figures := ledger.get(trial)) is not None:
            parts.setdefault(trial.part, {}).setdefault(trial.run.instance, []).append((trial, figures))
    sections = {
        "sites": _sites,
        "consignments": lambda days: _beside_pyvrp("Indivisible consignments on a tight fleet", days),
        "plain": lambda days: _beside_pyvrp("Fixed quantities, with PyVRP given the same rules", days),
        "street": _street,
        "traffic": _traffic,
    }
    return "\n\n".join([*(block for part, own in parts.items() for block in sections[part](own)), LEGEND])


def _sites(instances: ByInstance) -> Iterator[str]:
    gaps = {}
    for runs in instances.values():
        case = runs[0][0].case
        gaps[case.path.stem] = [excess(_mean_cost(runs, solver), case.best_known) for solver in SOLVERS]
    yield f"### Public instances with suitable trucks: gap to the best known at {case.budget():g} s"
    yield percent_table(["instance", "crossdock", "PyVRP"], gaps)


def _beside_pyvrp(title: str, days: ByInstance) -> Iterator[str]:
    rows, differences = [], []
    for name, runs in days.items():
        costs = [_mean_cost(runs, solver) for solver in SOLVERS]
        differences.append(excess(costs[0], costs[1]) if all(map(math.isfinite, costs)) else math.nan)
        breaches = [mean(found.get("breach_kg", math.inf) for found in _of(runs, side)) for side in SOLVERS]
        rows.append(
            [
                name,
                f"{runs[0][0].run.budget:g}",
                *(number(cost, 0) for cost in costs),
                percent(differences[-1]),
                *(number(breach, 1) for breach in breaches),
            ]
        )
    rows.append(["**mean, where neither failed**", "", "", "", percent(mean(differences)), "", ""])
    yield f"### {title}"
    yield table(
        [
            "day",
            "seconds",
            "crossdock",
            "PyVRP",
            "against PyVRP",
            "crossdock's breach kg",
            "PyVRP's breach kg",
        ],
        rows,
    )


def _street(days: ByInstance) -> Iterator[str]:
    decimals = {
        "breach_kg": 1,
        "leftover_kg": 1,
        "cost": 0,
        "iterations": 0,
        "whole_seconds": 1,
        "peak_mb": 0,
    }
    rows, spreads = [], []
    for name, runs in days.items():
        for trial, found in runs:
            figures = [number(found.get(figure), places) for figure, places in decimals.items()]
            rows.append([name, f"{trial.run.budget:g}", str(trial.run.seed), *figures])
        usual = min(trial.run.budget for trial, _ in runs)
        costs = [found["cost"] for trial, found in runs if trial.run.budget == usual]
        if len(costs) > 1:
            spreads.append([name, str(len(costs)), percent(excess(max(costs), min(costs)))])
    yield "### Every rule at once, audited, on two threads"
    header = ["breach kg", "leftover kg", "cost", "iterations", "files to audited plan, s", "peak MB"]
    yield table(["day", "× default budget", "seed", *header], rows)
    yield table(["day", "seeds", "dearest against cheapest"], spreads)


def _traffic(ways: ByInstance) -> Iterator[str]:
    figures = ("cost", "breach_kg", *LATENESS)
    rows = [
        [way, *(f"{round(mean(found[figure] for _, found in runs), 1):,.10g}" for figure in figures)]
        for way, runs in ways.items()
    ]
    yield "### Plans driven in the real traffic"
    yield table(["planned", "cost as planned", *(name.replace("_", " ") for name in figures[1:])], rows)


def _of(runs: Measured, solver: str) -> list[Figures]:
    return [found for trial, found in runs if trial.run.solver == solver]


def _mean_cost(runs: Measured, solver: str) -> float:
    return mean(map(sound_cost, _of(runs, solver)))
