"""Cost against time on one day, beside the peers."""

from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from benchmarks.targets.cases import CURVE_SHARES, PEERS, Case
from benchmarks.targets.results import Results
from benchmarks.targets.tables import NAMES, mean_cost


def draw_curve(results: Results, case: Case, path: Path) -> None:
    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    seconds = [case.budget(share) for share in CURVE_SHARES]
    costs = {s: [mean_cost(results, case, s, share) for share in CURVE_SHARES] for s in ("anneal", *PEERS)}
    best = case.best_known or min(costs["anneal"])
    for (solver, own), marker in zip(costs.items(), "os^", strict=True):
        axes.plot(seconds, [100 * (cost / best - 1) for cost in own], marker=marker, label=NAMES[solver])
    axes.set(xscale="log", xlabel="seconds on one thread", ylabel="above the best known total, %")
    axes.set_title(f"{case.name}: each point is a separate run of that length")
    axes.set_xticks(seconds, [f"{value:g}" for value in seconds])
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "crossdock"}):
        figure.savefig(path, metadata={"Date": None})
