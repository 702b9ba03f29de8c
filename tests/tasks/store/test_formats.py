"""Whatever a release stored must open in every later one. The files in format1/ are never regenerated."""

import hashlib
import json
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import duckdb
import pandera.pandas as pa
import pytest

import crossdock
from schemas import columns
from schemas.outputs import EXCEPTIONS, OUTPUT_TABLES
from schemas.plan import Commitments
from schemas.settings import Settings
from tasks.history import overview, query
from tasks.publish import publish, unchanged
from tasks.publish.repair import repair_site
from tasks.store import codec, database, journal
from tasks.store.errors import NewerFormat
from tasks.store.versions import Catalogue, load_version
from tests.sites import DATE, SETTINGS, write_site
from tests.tasks.store.plans import assert_in_agreement, held_open, later, publish_seed, whole_version

FORMAT_1 = Path(__file__).parent / "format1"
RELEASED_SCRIPTS = {"001.sql": "869b703fc45bf332", "002.sql": "4db1fa23f05f7f88"}


def frozen_database(site):
    with duckdb.connect(site.history_file, config={"storage_compatibility_version": "v1.0.0"}) as db:
        db.execute(database.MIGRATIONS[0].read_text("utf-8"))
        db.execute((FORMAT_1 / "rows.sql").read_text("utf-8"))


def frozen_journal(site):
    shutil.copytree(FORMAT_1 / "journal", site.journal)


def add_migration(monkeypatch, tmp_path, sql):
    (tmp_path / "next.sql").write_text(sql)
    monkeypatch.setattr(database, "MIGRATIONS", [*database.MIGRATIONS, tmp_path / "next.sql"])


def test_released_scripts_are_never_edited():
    scripts = {path.name: path.read_text("utf-8").encode() for path in database.MIGRATIONS}
    assert {
        name: hashlib.sha256(scripts[name]).hexdigest()[:16] for name in RELEASED_SCRIPTS
    } == RELEASED_SCRIPTS
    assert len(scripts) == journal.FORMAT


def test_every_column_and_setting_has_a_place(site):
    """If this fails, say whether the new settings may be stored."""
    with database.writing(site.history_file) as db:
        for name, schema in codec.SCHEMAS.items():
            stored = {row[0] for row in db.execute(f"DESCRIBE archive.{name}").fetchall()}
            assert stored - {"plan_date", "version", "record", "travel_id", "row"} == set(schema.columns)
    stored_settings = {"dock", "travel", "terms", "reading", "columns", "replan"}
    assert set(Settings.model_fields) - codec.UNSTORED_SETTINGS == stored_settings


@pytest.mark.parametrize("restore", [frozen_database, frozen_journal])
def test_format_1_opens_and_planning_goes_on_from_it(site, day, restore):
    restore(site)

    version = load_version(site, DATE)
    assert (version.day.settings.dock.name, version.options.seed) == ("Kho Bình Điền", 3)
    assert version.plan.commitments == Commitments(400, (("T1", 1),), {"T2": 390})
    assert list(version.day.arrivals["best_before"]) == ["2027-03-01", "2027-06-01", "2027-05-01"]
    assert len(version.day.travel) == 20
    assert set(version.plan.loads.query("lot == 'L3'")["supplier"]) == {"Cá An Giang"}

    assert repair_site(site, {DATE}, Settings(**SETTINGS), None) == []
    assert whole_version(site.plan(DATE)) == 1
    assert list(query(site, "recall", lot="L3")["kg"]) == [50, 120, 30]
    assert publish_seed(site, day).version.number == 2
    assert_in_agreement(site)


def test_format_1_answers_with_new_columns_last_and_new_settings_as_no_change(site, day):
    frozen_database(site)
    columns = list(query(site, "sql", "FROM plans"))
    assert columns[columns.index("stale") + 1 :] == [
        "hours_cost",
        "change_cost",
        "from_draft",
        "restored_from",
    ]
    assert query(site, "costs").iloc[0, -4:-2].to_dict() == {"leftover_kg": 0, "hours_cost": 0}
    catalogue = Catalogue(site)
    assert "hours" not in overview(catalogue, catalogue.find(DATE))

    old = load_version(site, DATE)
    publish(site, old.day, old.plan, replace(old.options, seed=4))
    assert query(site, "diff", DATE)["column"].tolist() == ["seed", "product_version"]


def test_format_1_can_be_replanned(site):
    frozen_journal(site)
    write_site(site.root)
    before = crossdock.load(site.root, DATE)
    after = crossdock.replan(site.root, DATE, "07:00", iterations=200, threads=1)
    assert (before.version, after.version) == (1, 2)
    left = [plan.loads.query("truck_id == 'T1' and trip == 1")["kg"].sum() for plan in (before, after)]
    assert left == [300, 300]


def test_a_day_that_an_older_release_planned_gets_no_new_version_for_new_notes(site):
    frozen_journal(site)
    old = load_version(site, DATE)
    noted = replace(old.day, remarks=columns.frame(EXCEPTIONS, [{"kind": "note", "cause": "input"}]))
    assert unchanged(site, noted, old.options, old.plan.commitments).version.number == 1
    assert unchanged(site, replace(noted, orders=noted.orders[1:]), old.options, old.plan.commitments) is None


def test_the_file_keeps_the_layout_that_duckdb_1_reads(site, day):
    for seed in range(2):
        publish_seed(site, day, seed)
    with duckdb.connect(site.history_file) as db:
        (tags,) = db.execute("SELECT tags FROM duckdb_databases() WHERE path IS NOT NULL").fetchone()
    assert tags["storage_version"].startswith("v1.0.0")


def test_an_older_database_is_migrated_by_the_next_run(site, day, tmp_path, monkeypatch):
    publish_seed(site, day)
    add_migration(
        monkeypatch, tmp_path, "ALTER TABLE archive.trucks ADD COLUMN mechanic VARCHAR DEFAULT 'Minh'"
    )
    content = site.history_file.read_bytes()
    assert set(query(site, "sql", "FROM archive.trucks")["mechanic"]) == {"Minh"}
    assert site.history_file.read_bytes() == content

    assert publish_seed(site, day).warnings == []

    assert set(query(site, "sql", "FROM archive.trucks")["mechanic"]) == {"Minh"}
    assert list(query(site, "sql", "FROM archive.format")["version"]) == [len(database.MIGRATIONS)]
    assert publish_seed(site, later(day)).warnings == []
    assert_in_agreement(site)


def test_a_new_column_or_table_is_stored_with_no_script(site, day, monkeypatch):
    publish_seed(site, day)
    added = {"rests_at": columns.clock(default=750), "door": columns.count(1)}
    monkeypatch.setitem(codec.SCHEMAS, "routes", codec.SCHEMAS["routes"].add_columns(added))
    monkeypatch.setitem(OUTPUT_TABLES, "routes", codec.SCHEMAS["routes"])
    monkeypatch.setitem(codec.SCHEMAS, "mechanics", pa.DataFrameSchema({"from": columns.date()}))

    with database.writing(site.history_file) as db:
        routes = db.execute("SELECT DISTINCT departs_at, rests_at, door FROM routes").fetchall()
        assert routes == [("05:50", "12:30", None)]
        assert db.execute("DESCRIBE archive.mechanics").fetchall()[-1][:2] == ("from", "DATE")


def test_a_failed_migration_changes_nothing_and_costs_no_plan(site, day, tmp_path, monkeypatch):
    publish_seed(site, day)
    with monkeypatch.context() as patch:
        add_migration(patch, tmp_path, "DELETE FROM archive.loads; SELECT error('power cut')")
        second = publish_seed(site, day, 1)

    assert whole_version(second.folder) == 2
    assert "power cut" in str(second.warnings[0])
    with pytest.warns(UserWarning, match="behind"):
        assert len(query(site, "sql", "FROM archive.loads")) == 7


def test_a_newer_database_is_refused_and_left_alone(site, day):
    publish_seed(site, day)
    with duckdb.connect(site.history_file) as db:
        db.execute("UPDATE archive.format SET version = 99")
    content = site.history_file.read_bytes()

    for attempt in (
        lambda: publish_seed(site, day, 1),
        lambda: query(site, "costs"),
        lambda: load_version(site, DATE),
    ):
        with pytest.raises(NewerFormat, match=r"format 99.*Upgrade crossdock"):
            attempt()

    assert site.history_file.read_bytes() == content
    assert whole_version(site.plan(DATE)) == 1


def test_a_newer_journal_is_refused_even_while_the_database_is_held(site, day):
    publish_seed(site, day)
    with zipfile.ZipFile(site.journal / f"{DATE}.v2.zip", "w") as record:
        record.writestr("record.json", json.dumps({"format": 99}))

    with held_open(site), pytest.raises(NewerFormat, match="format 99"):
        publish_seed(site, day, 1)
