import itertools
import shutil
import sys
from contextlib import suppress
from functools import partial

import pytest

from flows.day.close import close_day
from flows.day.publish import publish_draft, restore_version
from schemas.options import PlanOptions
from schemas.plan import Version
from schemas.settings import Settings
from schemas.site import Site
from tasks.history import query
from tasks.publish import Overtaken, save_draft
from tasks.publish.repair import repair_site
from tasks.store.locks import day_lock
from tasks.store.versions import load_version
from tests.sites import SETTINGS, write_site
from tests.tasks.store import mishaps
from tests.tasks.store.plans import assert_in_agreement, later, publish_seed, seed_plan, whole_version

pytestmark = pytest.mark.slow


def killed_at_each_step(site, day, seed, *, within=(), can_exchange=True):
    return each_kill(
        site,
        lambda copy, step: mishaps.start(
            mishaps.publish_until_killed, copy, day, [seed], step, within, can_exchange
        ),
    )


def each_kill(site, start):
    """Yield a copy of the site as each kill leaves it."""
    for step in itertools.count():
        copy = Site(shutil.copytree(site.root, site.root.with_name("killed")))
        status = mishaps.exit_status(start(copy, step))
        if status == 0:
            return
        assert status in (-9, 15)
        yield copy
        shutil.rmtree(copy.root)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot exchange two folders")
def test_a_kill_at_any_step_leaves_a_whole_plan_which_any_next_run_records(site, day):
    publish_seed(site, day)
    (site.plan(day.date) / "notes.txt").write_text("ring C3 first")
    outcomes = set()
    for killed in killed_at_each_step(site, day, seed=1):
        shown = whole_version(killed.plan(day.date))
        assert list(killed.root.glob("plans/*/leftover.csv")) == [killed.plan(day.date) / "leftover.csv"]

        assert publish_seed(killed, later(day)).warnings == []
        assert_in_agreement(killed)
        assert (killed.plan(day.date) / "notes.txt").read_text() == "ring C3 first"
        outcomes.add((shown, whole_version(killed.plan(day.date))))
    assert outcomes == {(1, 1), (1, 2), (2, 2)}


def test_a_kill_during_the_first_publication_leaves_no_plan_or_a_whole_one(site, day):
    outcomes = set()
    for killed in killed_at_each_step(
        site, day, seed=0, within=("write_atomically", "_create", "mark_complete")
    ):
        folder = killed.plan(day.date)
        assert not folder.exists() or whole_version(folder) == 1

        again = publish_seed(killed, day)
        assert (again.version.number, again.warnings) == (1, [])
        assert_in_agreement(killed)
        outcomes.add(again.is_new)
    assert outcomes == {True, False}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot exchange two folders")
@pytest.mark.parametrize(("command", "which"), [(publish_draft, "a"), (restore_version, 1)])
def test_a_kill_during_publish_or_restore_leaves_a_whole_plan(site, day, command, which, monkeypatch):
    monkeypatch.setattr("flows.day.publish.draw", None)
    write_site(site.root)
    for seed in 0, 1:
        publish_seed(site, day, seed)
    save_draft(site, Version(3, day, seed_plan(0), PlanOptions(), "a"))

    def start(copy, step):
        run = partial(mishaps.choose, command, copy, day.date, which)
        return mishaps.start_with(mishaps.publish_until_killed, run, step, ["_with_retries"], True)

    shown = set()
    for killed in each_kill(site, start):
        shown.add(whole_version(killed.plan(day.date)))
        with suppress(Overtaken):  # It had got as far as publishing the draft.
            command(killed, day.date, which)
        assert whole_version(killed.plan(day.date)) == 3
        assert load_version(killed, day.date).plan.solver.seed == 0
    assert shown == {2, 3}


def test_a_kill_between_two_renames_is_put_right(site, day):
    publish_seed(site, day)
    (site.plan(day.date) / "notes.txt").write_text("ring C3 first")
    was_there = []
    for killed in killed_at_each_step(site, day, seed=1, within=["_swap_in"], can_exchange=False):
        was_there.append(killed.plan(day.date).exists())

        assert repair_site(killed, set(), Settings(**SETTINGS), None) == []
        assert whole_version(killed.plan(day.date)) == 2
        assert (killed.plan(day.date) / "notes.txt").exists()
        assert_in_agreement(killed)
    assert was_there == [True, False]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on file size to set")
@pytest.mark.parametrize(
    ("file_bytes", "status", "shown"),
    [(200, mishaps.FAILED, 1), (4_000, mishaps.FAILED, 1), (16_000, None, 2), (500_000, None, 2)],
    ids=["csv", "journal", "log", "checkpoint"],
)
def test_a_full_disk_leaves_the_old_plan_or_the_new(site, day, file_bytes, status, shown):
    publish_seed(site, day)
    ended = mishaps.exit_status(mishaps.start(mishaps.publish_with_room_for, site, day, [1], file_bytes))

    assert ended in ([status] if status else [0, mishaps.WARNED])
    assert whole_version(site.plan(day.date)) == shown
    assert publish_seed(site, day, 1).version.number == 2
    assert_in_agreement(site)


def test_runs_at_once_do_not_mix(site, day):
    runs = [(day, [1, 2]), (day, [3, 4]), (later(day), [5])]
    processes = [mishaps.start(mishaps.publish_calmly, site, *run) for run in runs]

    assert [mishaps.exit_status(process) for process in processes] == [0, 0, 0]
    assert whole_version(site.plan(day.date)) == 4
    assert_in_agreement(site)
    versions = [load_version(site, day.date, number) for number in range(1, 5)]
    assert sorted(version.options.seed for version in versions) == [1, 2, 3, 4]
    assert all(version.plan.stops["late_minutes"].max() == version.options.seed for version in versions)


def test_a_date_is_locked_for_one_run_at_a_time(site, day, monkeypatch):
    monkeypatch.setattr("tasks.store.locks.WAIT_MINUTES", 0.001)
    with day_lock(site, day.date), day_lock(site, later(day).date):
        assert publish_seed(site, day).is_new
        with (
            pytest.raises(OSError, match="Another run has been planning 2027-01-04"),
            day_lock(site, day.date),
        ):
            pass


def test_a_kill_while_closing_leaves_no_record_or_a_whole_one(site, day):
    publish_seed(site, day)
    shut, outcomes = [{"customer_id": "C1", "quantity": "0"}], set()
    for killed in each_kill(
        site,
        lambda copy, step: mishaps.start_with(
            mishaps.publish_until_killed, partial(close_day, copy, day.date, shut), step, (), True
        ),
    ):
        again = close_day(killed, day.date, shut)
        assert (again.actuals.number, again.warnings) == (1, [])
        assert query(killed, "sql", "SELECT sum(returned_kg) FROM deliveries").iloc[0, 0] == 150
        outcomes.add(again.is_new)
    assert outcomes == {True, False}
