"""Fair turns, steady drivers, looking ahead and the forecast, on synthetic days.

python -m benchmarks.fortnight [--iterations N] [--part NAME]...
"""

from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from statistics import fmean

import click

from benchmarks.fortnight.tiny import gap
from benchmarks.fortnight.trials import Forecasts, Fortnight, forecasts, fortnight
from schemas.options import PlanOptions

PARTS = ("settings", "tiny", "forecast")


@click.command(help=__doc__)
@click.option("--part", "parts", type=click.Choice(PARTS), multiple=True, help="[default: all]")
@click.option("--iterations", default=100_000, show_default=True, help="For each day, on one thread.")
@click.option("--customers", default=120, show_default=True)
@click.option("--days", default=14, show_default=True)
@click.option("--habit-cost", default=40_000, show_default=True)
@click.option("--tiny-cases", default=30, show_default=True)
@click.option("--weeks", default=3, show_default=True, help="To forecast, at a tenth of the iterations.")
@click.option("--seed", default=1, show_default=True, help="Of the days and of the search.")
@click.option("--jobs", default=2, show_default=True)
def main(
    parts: tuple[str, ...],
    iterations: int,
    customers: int,
    days: int,
    habit_cost: int,
    tiny_cases: int,
    weeks: int,
    seed: int,
    jobs: int,
) -> None:
    options, parts = PlanOptions(iterations=iterations, threads=1, seed=seed), parts or PARTS
    each: dict[str, float] = {"fair_days": 7, "habit_cost": habit_cost, "look_ahead_days": 2}
    variants = {
        "none": {},
        **{f"{name} = {value}": {name: value} for name, value in each.items()},
        "all three": each,
    }
    with ProcessPoolExecutor(jobs) as pool:
        tables = []
        if "forecast" in parts:
            brief = PlanOptions(iterations=max(iterations // 10, 1), threads=1, seed=seed)
            tables.append(_forecast_table(pool.submit(forecasts, customers, weeks, brief)))
        if "tiny" in parts:
            cases = range(seed, seed + tiny_cases)
            tables.append(
                _tiny_table({ahead: pool.map(gap, cases, [ahead] * tiny_cases) for ahead in (0, 2)})
            )
        if "settings" in parts:
            runs = {
                name: pool.submit(fortnight, customers, days, options, own) for name, own in variants.items()
            }
            tables.append(_settings_table(runs))
        click.echo("\n\n".join("\n".join(table) for table in reversed(tables)))


def _settings_table(runs: dict[str, Future[Fortnight]]) -> Iterator[str]:
    yield "| setting | cost | of trucks and times | breach | worst fill, below the mean | kept their truck |"
    yield "|---|--:|--:|--:|--:|--:|"
    plain = runs["none"].result()
    for name, run in runs.items():
        total, driving, below = run.result()
        changes = (
            total.total_cost / plain.in_all.total_cost,
            driving / plain.driving_cost,
            total.breach_kg / plain.in_all.breach_kg,
        )
        cells = [
            name,
            *(f"{change - 1:+.1%}" for change in changes),
            f"{below:.1f} points",
            f"{total.kept_truck or 0:.0%}",
        ]
        yield f"| {' | '.join(cells)} |"


def _tiny_table(gaps: dict[int, Iterator[float]]) -> Iterator[str]:
    yield "| look_ahead_days | mean above the optimum | worst | within 1% |"
    yield "|---|--:|--:|--:|"
    for ahead, coming in gaps.items():
        found = list(coming)
        within = sum(one <= 0.01 for one in found)
        yield f"| {ahead} | {fmean(found):.2%} | {max(found):.2%} | {within} of {len(found)} |"


def _forecast_table(run: Future[dict[str, Forecasts]]) -> Iterator[str]:
    yield "| cost of a | forecast's error | error of 'same as last week' | range held |"
    yield "|---|--:|--:|--:|"
    for span, found in run.result().items():
        yield f"| {span} | {found.error:.1%} | {found.last_week_error:.1%} | {found.held} of {found.cases} |"


if __name__ == "__main__":
    main()
