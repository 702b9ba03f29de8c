"""Each part's runs against the best of their yardsticks."""

from collections.abc import Sequence

from benchmarks.kinds.trials import Trial
from benchmarks.targets.markdown import excess, mean, number, percent, table
from benchmarks.targets.results import Figures, Results

SAME_COST = 1e-4
"""In percent."""


def tables(results: Results, trials: Sequence[Trial]) -> str:
    drawn = []
    for part, draw in {"packing": _proofs, "paper": _proofs, "hard": _hard, "catalogue": _overruns}.items():
        done = [
            trial
            for trial in trials
            if trial.part == part and all(run in results for run in trial.runs + trial.yardsticks)
        ]
        if done:
            drawn.append(f"## {part}\n\n{draw(results, done)}")
    return "\n\n".join(drawn)


def _ranks(plan: Figures) -> tuple[float, float, float]:
    return plan["breach_kg"], plan["leftover_kg"], plan["cost"]


def _against_best(results: Results, trial: Trial) -> tuple[list[float], int]:
    """Each run's gap, and how many have more breach or leftover."""
    best = min((results[run] for run in trial.yardsticks), key=_ranks)
    plans = [results[run] for run in trial.runs]
    troubled = sum(_ranks(plan)[:2] > _ranks(best)[:2] for plan in plans)
    return [excess(plan["cost"], best["cost"]) for plan in plans], troubled


def _proofs(results: Results, trials: Sequence[Trial]) -> str:
    compared = [_against_best(results, trial) for trial in trials]
    gaps = [gap for own, _ in compared for gap in own]
    figures = {
        "days": str(len(trials)),
        "proven": str(sum(bool(results[trial.yardsticks[0]].get("proven")) for trial in trials)),
        "days as good as the exact method's": str(
            sum(max(own) < SAME_COST and not troubled for own, troubled in compared)
        ),
        "runs with more breach or leftover": str(sum(troubled for _, troubled in compared)),
        "mean gap": number(mean(gaps), 3) + "%",
        "worst gap": percent(max(gaps)),
    }
    return table(list(figures), [list(figures.values())])


def _hard(results: Results, trials: Sequence[Trial]) -> str:
    rows = []
    for trial in trials:
        gaps, troubled = _against_best(results, trial)
        usual, longer = (
            mean(results[run]["cost"] for run in runs) for runs in (trial.runs, trial.yardsticks)
        )
        figures = mean(gaps), max(gaps), -excess(longer, usual)
        rows.append([trial.runs[0].instance, *map(percent, figures), str(troubled)])
    return table(
        ["day", "mean gap", "worst gap", "longer runs save", "runs with more breach or leftover"], rows
    )


def _overruns(results: Results, trials: Sequence[Trial]) -> str:
    names = "solve_seconds", "whole_seconds", "breach_kg", "leftover_kg"
    rows = [
        [run.instance, number(run.budget, 0), *(number(results[run][name], 1) for name in names)]
        for trial in trials
        for run in trial.runs
    ]
    return table(
        ["day", "budget, s", "solve, s", "files to audited plan, s", "breach, kg", "leftover, kg"], rows
    )
