"""A whole site as release 0.2.0 left it, in format 2. format2/site.tar.xz is never regenerated.

It is the tiny site with carry-over, and lot L5 held from the desk. Monday was planned, re-planned without T2,
and restored to version 1. Tuesday was planned, then published by hand with a truck locked, which left
pins.xlsx. It also has the draft "second try", and an unpublished desk draft of two steps.
"""

import datetime as dt
import shutil
import tarfile
from pathlib import Path

import duckdb
import pytest

import crossdock
from flows.day.edit import HandDraft
from flows.day.publish_edits import publish_by_hand
from schemas.outputs import OUTPUT_TABLES
from schemas.site import Site
from tasks import holding
from tasks.publish import repair_site
from tasks.report import draw
from tasks.settings import load_settings
from tasks.store import Catalogue, journal, load_version, plan_status
from tests.sites import DATE as MONDAY
from tests.sites import contents, read_csv
from tests.tasks.store.plans import assert_in_agreement

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TUESDAY = MONDAY + dt.timedelta(1)
OPTIONS = {"iterations": 500, "threads": 1}


def stored_format(site):
    with duckdb.connect(site.history_file, read_only=True) as db:
        return db.execute("SELECT version FROM archive.format").fetchone()[0]


@pytest.fixture
def released(tmp_path):
    # Python has the filter from 3.11.4 on, and warns without it from 3.12.
    safely = {"filter": "data"} if hasattr(tarfile, "data_filter") else {}
    shutil.unpack_archive(Path(__file__).parent / "format2" / "site.tar.xz", tmp_path, **safely)
    return Site(tmp_path / "site")


@pytest.fixture(params=["as released", "migrated"])
def site(request, released):
    assert stored_format(released) == 2
    if request.param == "migrated":
        assert repair_site(released, set(), load_settings(released), None) == []
        assert stored_format(released) == journal.FORMAT
    return released


def test_every_version_loads_and_history_answers_without_writing(site):
    before, catalogue = contents(site.root), Catalogue(site)
    first, replanned, restored, carried, by_hand = map(catalogue.load, sorted(catalogue.keys))

    assert replanned.plan.commitments.without_trucks == {"T2": 270}
    assert (restored.restored_from, restored.plan.costs) == (1, first.plan.costs)
    assert carried.day.carried_from == (MONDAY, 3)
    assert (by_hand.from_draft, by_hand.day.pins.empty) == ("by-hand", False)
    published = [row["message"] for row in read_csv(site.plan(TUESDAY) / "exceptions.csv")]
    assert list(by_hand.plan.exceptions["message"]) == published
    assert holding.is_held(site, "L5", "")
    assert plan_status(site, TUESDAY).is_whole

    assert list(crossdock.query(site.root, "sql", "FROM plans")["version"]) == [3, 2]
    with pytest.warns(UserWarning, match="Not shipped: 20 kg"):
        assert crossdock.query(site.root, "recall", lot="L3")["kg"].sum() == 480
    for name in "dispatch", "exceptions":
        assert list(crossdock.query(site.root, "sql", f"FROM {name}"))[2:] == list(
            OUTPUT_TABLES[name].columns
        )
    assert contents(site.root) == before


def test_planning_again_makes_no_new_version(site):
    assert [crossdock.plan(site.root, date, **OPTIONS).version for date in (MONDAY, TUESDAY)] == [3, 2]
    assert_in_agreement(site)


def test_the_database_alone_gives_every_version_back(released):
    shutil.rmtree(released.journal)
    assert repair_site(released, set(), load_settings(released), draw) == []
    assert len(journal.keys(released)) == 5
    assert crossdock.plan(released.root, TUESDAY, **OPTIONS).version == 2


def test_the_named_draft_is_published_as_it_is(site):
    drafted = read_csv(site.drafts(TUESDAY) / "second try" / "loads.csv")
    published = crossdock.publish(site.root, TUESDAY, "second try")
    assert (published.version, read_csv(published.folder / "loads.csv")) == (3, drafted)
    assert_in_agreement(site)


def test_the_desks_draft_opens_and_is_published(site):
    draft = HandDraft(site, load_version(site, TUESDAY))
    assert ["110" in str(draft.steps[0].words), "115" in str(draft.steps[1].words)] == [True, True]

    version = publish_by_hand(draft).version

    assert version.number == 3
    assert list(version.plan.dispatch.query("customer_id == 'C3'")["delivered_kg"]) == [115]
    assert_in_agreement(site)


def test_another_language_redraws_the_papers_and_keeps_the_plan_and_its_stored_text(released):
    settings, exceptions = released.settings_file, released.plan(TUESDAY) / "exceptions.csv"
    settings.write_text(settings.read_text("utf-8").replace("[dock]", '[dock]\nlanguage = "vi"'), "utf-8")
    before = exceptions.read_bytes()

    with pytest.warns(UserWarning, match="stay in the language|vẫn ở ngôn ngữ"):
        assert crossdock.plan(released.root, TUESDAY, **OPTIONS).version == 2

    assert 'lang="vi"' in (released.plan(TUESDAY) / "report.html").read_text("utf-8")
    assert exceptions.read_bytes() == before
    assert crossdock.plan(released.root, TUESDAY, **OPTIONS).version == 2
