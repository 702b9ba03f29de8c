"""One run of one part."""

import tempfile
from dataclasses import replace
from pathlib import Path

import solver
from benchmarks import consignments
from benchmarks.peers.fair import polished
from benchmarks.rules.replay import lateness, replay
from benchmarks.rules.trials import WITH_TRAFFIC, Trial
from benchmarks.targets.measure import audited_plan, classic_figures, read_problem, score_figures, workers
from benchmarks.targets.results import Figures, Run
from schemas.options import PlanOptions
from schemas.site import Site
from solver.problem import Problem
from solver.search.course import default_iterations
from solver.solution import Budget


def measure(trial: Trial) -> Figures:
    part, case, run = trial
    if part == "sites":
        return classic_figures(case, run)
    if part == "street":
        return _street(case.path, run)
    if part == "traffic":
        return _traffic(read_problem(Site(case.path)), run)
    if part == "plain":
        return _fixed_quantities(Site(case.path), run)
    with tempfile.TemporaryDirectory() as folder:
        return _fixed_quantities(consignments.write_site(Path(folder), seed=int(case.name)), run)


def _fixed_quantities(site: Site, run: Run) -> Figures:
    if run.solver == "ours":
        return audited_plan(site.root, PlanOptions(seconds=run.budget, seed=run.seed, threads=run.threads))
    from benchmarks.peers import same_rules

    problem = read_problem(site)
    return score_figures(polished(problem, [same_rules.route(problem, run.budget, run.seed)]))


def _street(root: Path, run: Run) -> Figures:
    problem = read_problem(Site(root))
    options = PlanOptions(iterations=_iterations(problem, run), seed=run.seed, threads=run.threads)
    # In a process of its own, the peak memory is this run's.
    with workers(1) as fresh:
        return fresh.submit(audited_plan, root, options, with_memory=True).result()


def _traffic(real: Problem, run: Run) -> Figures:
    planned_for = real if run.instance == WITH_TRAFFIC else replace(real, speed_pct=None)
    solution = solver.solve(planned_for, Budget(iterations=_iterations(planned_for, run)), run.seed)
    return score_figures(solution) | lateness(real, replay(planned_for, real, solution))


def _iterations(problem: Problem, run: Run) -> int | None:
    return None if run.budget == 1 else max(1, round(run.budget * default_iterations(problem, resumed=False)))
