import shutil
from dataclasses import replace

import duckdb
import pytest

from schemas.columns import frame
from schemas.inputs import ARRIVALS, CONTRACTS
from schemas.options import PlanOptions
from schemas.outputs import EXCEPTIONS
from schemas.plan import Commitments, SolverRun
from schemas.settings import Settings
from schemas.site import Site
from tasks.publish import publish
from tasks.publish.repair import repair_site
from tasks.store.errors import Damaged, HistoryBusy
from tasks.store.versions import latest_before, load_version
from tests.sites import SETTINGS
from tests.tasks.store.plans import (
    assert_in_agreement,
    assert_same,
    held_open,
    later,
    make_plan,
    publish_seed,
    whole_version,
)

pytestmark = pytest.mark.slow


def listing(site):
    return {path: path.stat().st_mtime_ns for path in site.root.rglob("*")}


def test_the_journal_alone_and_the_database_alone_each_give_back_what_was_published(site, day, tmp_path):
    odd = {"pallet_id": "007", "product_id": "NA", "quantity": 0.1 + 0.2, "supplier": '\'); DROP\n\0 "Tôm"'}
    arrivals = frame(ARRIVALS, [*day.arrivals.to_dict("records"), odd | {"arrives_at": -90, "net_kg": 1e-7}])
    day = replace(
        day,
        arrivals=arrivals,
        contracts=frame(CONTRACTS, [{"customer_id": "C1", "min_pct": 100 / 3}]),
        remarks=frame(EXCEPTIONS, [{"kind": "bad_row", "cause": "invalid", "message": "Dòng 3"}]),
        carried_from=(later(day, -3).date, 2),
    )
    plan = make_plan(day, leftover=[odd], commitments=Commitments(400, (("T1", 1),), {"T2": 390}))
    plan = replace(
        plan,
        costs=plan.costs | {"leftover": 1 / 3},
        solver=SolverRun("exact", 7, 2**40, 1 / 7, 2, lower_bound=1e9 / 7, proven_optimal=False),
    )
    published = publish(site, day, plan, PlanOptions("exact", 2.5, seed=7, skip_bad_rows=True)).version
    only_database = Site(tmp_path)
    site.history_file.rename(only_database.history_file)

    assert_same(load_version(site, day.date), published)
    assert_same(load_version(only_database, day.date), published)


def test_versions_are_found_by_date_and_number_without_writing(site, day):
    assert load_version(site, day.date) is latest_before(site, day.date) is None
    assert listing(site) == {}
    for seed, planned in enumerate([day, day, later(day, 3)]):
        publish_seed(site, planned, seed)
    before = listing(site)

    assert [load_version(site, day.date, number).options.seed for number in (None, 1, 2)] == [1, 0, 1]
    assert load_version(site, day.date, 3) is latest_before(site, day.date) is None
    assert latest_before(site, later(day, 3).date).options.seed == 1
    assert listing(site) == before


def test_an_unchanged_travel_table_is_stored_once(site, day):
    slower = replace(day, travel=day.travel.assign(minutes=day.travel["minutes"] + 1))
    publish_seed(site, day)
    publish_seed(site, later(load_version(site, day.date).day))
    publish_seed(site, later(slower, 2))

    assert len(list(site.journal.glob("travel-*"))) == 2
    with duckdb.connect(site.history_file) as db:
        assert db.execute("SELECT count(*) FROM archive.travel").fetchone() == (2 * len(day.travel),)


@pytest.mark.parametrize("read_only", [True, False])
def test_planning_goes_on_while_the_database_is_held(site, day, read_only):
    publish_seed(site, day)
    with held_open(site, read_only=read_only):
        second = publish_seed(site, day, 1)
        assert whole_version(second.folder) == 2
        assert "open in another program" in str(second.warnings[0])
        assert not publish_seed(site, day, 1).is_new
        assert publish_seed(site, day, 2).version.number == 3
        assert latest_before(site, later(day).date).number == 3
        with pytest.raises(HistoryBusy):
            repair_site(site, set(), Settings(**SETTINGS), None)

    assert publish_seed(site, day, 2).warnings == []
    assert_in_agreement(site)


def test_numbering_goes_on_from_a_held_database_whose_journal_is_lost(site, day):
    first = publish_seed(site, day).version
    shutil.rmtree(site.journal)
    shutil.rmtree(site.plans)
    with held_open(site):
        assert publish_seed(site, day, 1).version.number == 2

    publish_seed(site, day, 1)
    assert_in_agreement(site)
    site.history_file.unlink()
    assert_same(load_version(site, day.date, 1), first)


def test_a_number_that_people_have_seen_is_not_used_again(site, day):
    publish_seed(site, day)
    behind = site.history_file.read_bytes()
    publish_seed(site, day, 1)
    shutil.rmtree(site.journal)
    site.history_file.write_bytes(behind)

    assert publish_seed(site, day).version.number == 3


@pytest.mark.parametrize("kept_bytes", [None, 0, 20_000])
def test_a_deleted_or_damaged_database_is_rebuilt(site, day, kept_bytes):
    publish_seed(site, day)
    content = site.history_file.read_bytes()
    site.history_file.unlink()
    if kept_bytes is not None:
        site.history_file.write_bytes(content[:kept_bytes])

    warnings = publish_seed(site, later(day)).warnings

    assert_in_agreement(site)
    aside = list(site.root.glob("history.damaged-*.duckdb"))
    assert len(aside) == len(warnings) == (kept_bytes is not None)
    assert all(path.name in str(warnings[0]) for path in aside)


def test_repair_finds_damage_that_no_run_has_met(site, day):
    first = publish_seed(site, day).version
    content = site.history_file.read_bytes()
    with duckdb.connect(site.history_file, read_only=True) as db:
        (block,) = db.execute("SELECT max(block_id) FROM pragma_storage_info('archive.loads')").fetchone()
        (size,) = db.execute("SELECT block_size FROM pragma_database_size()").fetchone()
    position = 3 * 4096 + block * size + 100
    site.history_file.write_bytes(content[:position] + b"rot" + content[position + 3 :])

    assert "was damaged" in str(repair_site(site, set(), Settings(**SETTINGS), None)[0])
    assert_in_agreement(site)

    for path in site.journal.glob("*.zip"):
        path.write_bytes(path.read_bytes()[:-40])
    assert_same(load_version(site, day.date), first)
    assert repair_site(site, set(), Settings(**SETTINGS), None) == []
    site.history_file.unlink()
    assert_same(load_version(site, day.date), first)


def test_a_version_lost_from_both_copies_does_not_stop_the_next(site, day):
    publish_seed(site, day)
    site.history_file.unlink()
    (site.journal / f"{day.date}.v1.zip").write_bytes(b"rot")
    with pytest.raises(Damaged, match="Restore it from a backup"):
        load_version(site, day.date)

    second = publish_seed(site, day)

    assert whole_version(second.folder) == 2
    assert "The history lacks version 1 of 2027-01-04" in str(second.warnings[-1])
    assert_in_agreement(site)


def test_a_version_that_the_database_rejects_does_not_hold_up_later_ones(site, day):
    plan = make_plan(day)
    publish(site, day, replace(plan, solver=replace(plan.solver, seed=2**70)), PlanOptions())

    (warning,) = publish_seed(site, day, 1).warnings

    assert "The history lacks version 1" in str(warning)
    assert_in_agreement(site)
