from contextlib import contextmanager
from dataclasses import replace

import pytest

from crossdock.cli.progress import progress_bar
from flows.day import plan as daily
from flows.day.plan import plan_day
from schemas.errors import CrossdockError
from schemas.i18n import Phrase
from schemas.request import PlanRequest
from solver.solution import Progress, Score
from tests.flows.support import QUICK
from tests.sites import DATE, rows, write_site

pytestmark = pytest.mark.slow


def steps_of(site):
    names = []

    def noting(function):
        names.append(function.__name__)
        return function

    plan_day(site, PlanRequest(DATE, QUICK), step=noting)
    return names


def test_the_steps_run_in_order_and_an_unchanged_day_is_not_solved(site):
    assert steps_of(site) == [
        "ingest",
        "validate",
        "load_version",
        "amend",
        "with_other_days",
        "balance",
        "solve",
        "explain",
        "audit",
        "publish",
    ]
    assert steps_of(site) == ["ingest", "validate", "load_version", "amend", "with_other_days", "unchanged"]


def test_a_plan_that_fails_the_audit_is_not_published(site, monkeypatch):
    solve = daily.solve

    def cheating(*args, **kwargs):
        plan = solve(*args, **kwargs)
        return replace(plan, costs=plan.costs | {"total": 1.0})

    monkeypatch.setattr(daily, "solve", cheating)
    with pytest.raises(CrossdockError, match="total"):
        plan_day(site, PlanRequest(DATE, QUICK))
    assert not site.plan(DATE).exists()


def test_a_run_that_waited_its_turn_plans_the_newer_files(site, monkeypatch):
    @contextmanager
    def edited_meanwhile(site, date):
        write_site(site.root, orders=rows("orders", C3={"quantity": 125.5}))
        yield

    monkeypatch.setattr(daily, "day_lock", edited_meanwhile)
    dispatch = plan_day(site, PlanRequest(DATE, QUICK)).version.plan.dispatch
    assert dispatch.set_index("customer_id").loc["C3", "ordered_kg"] == 125.5


def test_a_terminal_shows_one_note_of_compiling_and_the_best_cost(capsys, monkeypatch):
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar(Phrase("Planning {date}", date=DATE)) as show:
        show(Progress(True, 0, None))
        show(Progress(True, 0, None))
        show(Progress(False, 0.5, Score(0, 0, 1234567.0)))
    shown = capsys.readouterr().err
    assert shown.count("Compiling the solver") == 1
    assert "best cost 1,234,567" in shown
