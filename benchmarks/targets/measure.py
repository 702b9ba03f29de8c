"""One run of one solver. The product's plans are audited, and public instances priced from their files."""

import datetime as dt
import multiprocessing
import re
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import cast

import solver
from benchmarks import vrp
from benchmarks.classic import solve_instance
from benchmarks.peers.fair import as_routing, polished
from benchmarks.targets.cases import FRESH_SEED, PEERS, Case
from benchmarks.targets.results import Figures, Run
from crossdock.demo import write_site
from schemas.day import Day
from schemas.options import Method, PlanOptions
from schemas.site import Site
from solver.problem import GRAMS_PER_KG, Problem
from solver.solution import Budget, Solution
from tasks.audit import audit
from tasks.balance import balance
from tasks.explain import explain
from tasks.ingest import ingest
from tasks.solve import build_problem, solve
from tasks.validate import validate


def workers(count: int) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"))


def compile_solver() -> None:
    """Fills the cache of compiled code once, before several workers would each do so."""
    with tempfile.TemporaryDirectory() as folder:
        solver.solve(read_problem(write_site(Path(folder), customers=5, days=1)), Budget(iterations=10), 0)


def measure(case: Case, run: Run) -> Figures:
    if case.kind == "classic":
        return classic_figures(case, run)
    if run.solver in PEERS:
        return _peer(case, run)
    if run.seed != FRESH_SEED:
        return _product(case.path, run)
    with tempfile.TemporaryDirectory() as folder, workers(1) as fresh:
        root = (
            write_site(Path(folder), customers=case.customers, days=1).root
            if case.kind == "generated"
            else case.path
        )
        return fresh.submit(_product, root, run).result()


def _read(site: Site) -> Day:
    first_date = min(folder.name for folder in (site.root / "inbox").glob("????-??-??"))
    return validate(ingest(site, dt.date.fromisoformat(first_date)))


def read_problem(site: Site) -> Problem:
    """Of the site's first day."""
    day = _read(site)
    return build_problem(day, balance(day))


def _product(root: Path, run: Run) -> Figures:
    # The paper's method is defined by its count of steps, so it is never cut short.
    seconds = None if run.solver == "paper" else run.budget
    options = PlanOptions(cast(Method, run.solver), seconds, None, run.seed, run.threads)
    return audited_plan(root, options, with_memory=run.seed == FRESH_SEED)


def audited_plan(root: Path, options: PlanOptions, *, with_memory: bool = False) -> Figures:
    started = time.perf_counter()
    day = _read(Site(root))
    supply = balance(day)
    plan = explain(day, supply, solve(day, supply, options))
    audit(day, plan)
    figures = {
        "cost": plan.costs["total"],
        "breach_kg": plan.breach_kg,
        "leftover_kg": plan.leftover_kg,
        "lower_bound": plan.solver.lower_bound,
        "proven": plan.solver.proven_optimal,
        "iterations": plan.solver.iterations,
        "solve_seconds": plan.solver.seconds,
        "whole_seconds": round(time.perf_counter() - started, 3),
        "peak_mb": _peak_mb() if with_memory else None,
    }
    return {name: float(value) for name, value in figures.items() if value is not None}


def _peer(case: Case, run: Run) -> Figures:
    from benchmarks.peers import with_ortools, with_pyvrp

    problem = read_problem(Site(case.path))
    routing = as_routing(problem)
    if run.solver == "ortools":
        solution = polished(problem, [with_ortools.route(routing, run.budget)])
    else:
        solution = polished(problem, with_pyvrp.route(routing, run.budget, run.seed))
    return score_figures(solution)


def score_figures(solution: Solution | None) -> Figures:
    if solution is None:
        return {}
    breach, leftover, cost = solution.score
    return {
        "cost": round(cost, 2),
        "breach_kg": breach / GRAMS_PER_KG,
        "leftover_kg": leftover / GRAMS_PER_KG,
    }


def classic_figures(case: Case, run: Run) -> Figures:
    instance, figures = vrp.read_instance(case.path), {}
    if run.solver == "pyvrp":
        from benchmarks.peers import with_pyvrp

        routes = with_pyvrp.route_instance(case.path, instance.convention, run.budget, run.seed)
    else:
        routes, solution = solve_instance(instance, run.budget, run.seed)
        figures = {"iterations": solution.iterations, "solve_seconds": round(solution.seconds, 3)}
    try:
        return figures | {"cost": round(vrp.verified_cost(instance, routes), 2)}
    except ValueError:
        return figures


def _peak_mb() -> float | None:
    """On Linux only. `getrusage` would count the parent's memory too."""
    status = Path("/proc/self/status")
    return (
        round(int(re.findall(r"VmHWM:\s*(\d+)", status.read_text())[0]) / 1024) if status.exists() else None
    )
