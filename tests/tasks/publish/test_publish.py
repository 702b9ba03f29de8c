import json
import zipfile
from dataclasses import replace

import duckdb
import pytest

from schemas.options import PlanOptions
from schemas.outputs import OUTPUT_TABLES
from schemas.plan import Commitments, SolverRun
from schemas.settings import Settings
from tasks.balance.carry_over import with_leftovers
from tasks.publish import publish, unchanged
from tasks.store import journal
from tasks.store.versions import latest_before
from tests.sites import read_csv
from tests.tasks.store.plans import assert_in_agreement, later, make_plan, publish_seed, whole_version


def with_settings(day, **sections):
    given = day.settings.model_dump()
    merged = given | {name: given[name] | values for name, values in sections.items()}
    return replace(day, settings=Settings.model_validate(merged))


def draw_page(folder, version, changes, recent, previous, told):
    (folder / "report.html").write_text(f"{version.day.settings.report.tile_credit} {version.number}")
    return []


def test_every_table_is_published_for_excel_and_in_the_views(site, day):
    published = publish_seed(site, day)

    assert (published.folder, published.is_new, published.warnings) == (site.plan(day.date), True, [])
    for name, schema in OUTPUT_TABLES.items():
        header = (published.folder / f"{name}.csv").read_bytes().splitlines()[0]
        assert header == b"\xef\xbb\xbf" + ",".join(schema.columns).encode()
    stop = read_csv(published.folder / "stops.csv")[0]
    assert (stop["customer_name"], stop["delivers_at"], stop["load_kg"]) == (
        "Nhà hàng Biển Đông",
        "06:00",
        "150",
    )
    assert json.loads((published.folder / "summary.json").read_bytes()) == {
        "date": "2027-01-04",
        "version": 1,
        "status": "ok",
        "breach_kg": 0,
        "leftover_kg": 0,
        "costs": {
            "fixed": 180e3,
            "travel": 40e3,
            "early": 0,
            "late": 0,
            "under": 0,
            "over": 0,
            "total": 220e3,
        },
        "solver": {"method": "anneal", "seed": 0, "iterations": 1000, "seconds": 0.25, "threads": 1},
    }
    assert_in_agreement(site)


def test_text_stays_text_and_numbers_stay_numbers(site, day):
    left = {"pallet_id": "=1+1", "product_id": "FISH", "quantity": 1.125, "supplier": '-a,"b"\nc'}
    plan = make_plan(day, late=1150, leftover=[left | {"temperature_c": -18.5, "net_kg": 0.1 + 0.2}])

    folder = publish(site, day, plan, PlanOptions()).folder

    (row,) = read_csv(folder / "leftover.csv")
    assert list(row.values()) == ["'=1+1", "FISH", "1.1250", "kg", '\'-a,"b"\nc', "", "", "", "-18.5", "0.3"]
    assert read_csv(folder / "stops.csv")[1]["delivers_at"] == "25:30"
    with duckdb.connect(site.history_file) as db:
        assert db.sql("SELECT pallet_id FROM leftover").fetchall() == [("=1+1",)]


def test_the_summary_gives_the_proof_and_the_commitments(site, day):
    plan = make_plan(day, commitments=Commitments(400, (("T1", 1),), {"T2": 390}))
    plan = replace(plan, solver=SolverRun("exact", 0, 1, 1.0, 1, lower_bound=219e3, proven_optimal=False))

    folder = publish(site, day, plan, PlanOptions("exact")).folder

    summary = json.loads((folder / "summary.json").read_bytes())
    assert (summary["lower_bound"], summary["proven_optimal"]) == (219e3, False)
    assert summary["replan"] == {
        "now": "06:40",
        "pinned_trips": [{"truck_id": "T1", "trip": 1}],
        "without_trucks": {"T2": "06:30"},
    }


def test_only_what_can_change_a_plan_makes_a_new_version(site, day):
    options = PlanOptions()
    assert unchanged(site, day, options, None) is None
    summary = publish_seed(site, day).folder / "summary.json"
    written = summary.stat().st_mtime_ns

    assert not publish_seed(site, day).is_new
    assert unchanged(site, with_settings(day, nightly={"cron": "0 3 * * *"}), options, None)
    assert unchanged(site, day, replace(options, skip_bad_rows=True), None)
    assert summary.stat().st_mtime_ns == written

    assert unchanged(site, day, replace(options, seed=1), None) is None
    assert unchanged(site, day, options, Commitments(now=400)) is None
    for changed in (
        with_settings(day, terms={"under_cost": 1}),
        replace(day, orders=day.orders.assign(quantity=day.orders["quantity"] + 0.001)),
        replace(day, travel=day.travel.iloc[1:]),
        replace(day, carried_from=(later(day, -1).date, 1)),
    ):
        assert unchanged(site, changed, options, None) is None


def test_going_back_to_earlier_inputs_is_a_new_version(site, day):
    assert [publish_seed(site, day, seed).version.number for seed in (0, 1, 0)] == [1, 2, 3]


def test_addresses_that_may_hold_secrets_are_never_stored(site, day):
    secret = {"notify": {"urls": ["json://me:hunter2@localhost"]}}
    secret["report"] = {"tile_url": "https://localhost/{z}/{x}/{y}.png?key=hunter2"}
    publish_seed(site, with_settings(day, **secret), draw=lambda *_: [])

    with zipfile.ZipFile(site.journal / f"{day.date}.v1.zip") as record:
        stored = record.read("record.json")
    with duckdb.connect(site.history_file) as db:
        stored += str(db.sql("FROM archive.versions").fetchall()).encode()
    stored += b"".join(path.read_bytes() for path in site.plan(day.date).iterdir())
    assert stored.count(b"under_cost") >= 2
    assert b"hunter2" not in stored


def test_drawing_gets_the_changes_and_the_recent_days(site, day):
    calls = []
    for planned, seed in (later(day, -1), 5), (later(day, -1), 6), (later(day), 0), (day, 0), (day, 30):
        folder = publish_seed(site, planned, seed, draw=lambda *given: calls.append(given) or []).folder

    assert calls[-2][2] is None
    _, version, changes, recent, *_ = calls[-1]
    assert version.number == 2
    assert [row["message"] for row in read_csv(folder / "changes.csv")] == list(changes["message"]) != []
    assert [(date, costs["late"]) for date, costs in recent] == [(later(day, -1).date, 2400)]


def test_a_failure_in_drawing_costs_only_the_drawing_and_is_made_good(site, day):
    def failing(folder, *_):
        (folder / "report.html").write_text("half a p")
        raise MemoryError("too large")

    published = publish_seed(site, day, draw=failing)
    page = published.folder / "report.html"
    assert whole_version(published.folder) == 1
    assert "too large" in str(published.warnings[0])
    assert not page.exists()

    assert publish_seed(site, day, draw=draw_page).warnings == []
    assert page.read_text() == " 1"
    publish_seed(site, with_settings(day, report={"tile_credit": "Maps"}), draw=draw_page)
    assert page.read_text() == "Maps 1"


def test_a_site_that_cannot_be_written_gets_a_clear_error(site, day):
    site.plans.write_text("not a folder")

    with pytest.raises(OSError, match="could not be published"):
        publish_seed(site, day)
    assert journal.keys(site) == set()


def test_planning_an_earlier_day_again_flags_the_plans_that_drew_on_it(site, day):
    def plan(days, seed=0):
        planned = later(with_settings(day, dock={"carry_over": True}), days)
        warnings = publish_seed(
            site, with_leftovers(planned, latest_before(site, planned.date)), seed
        ).warnings
        with duckdb.connect(site.history_file) as db:
            return warnings, [
                date.day for (date,) in db.sql("SELECT plan_date FROM plans WHERE stale").fetchall()
            ]

    assert plan(0) == plan(2) == plan(3) == ([], [])

    (warning,), stale = plan(0, seed=1)
    assert "The plan of 2027-01-06 is stale" in str(warning)
    assert "crossdock backfill 2027-01-06 2027-01-07" in str(warning)
    assert "crossdock" not in warning.render(at_desk=True)
    assert stale == [6, 7]

    assert plan(2)[1] == [7]
    assert plan(3) == ([], [])
    assert plan(1)[1] == [6, 7]


def test_a_leftover_file_that_is_not_what_was_carried_over_is_pointed_out(site, day):
    day = with_settings(day, dock={"carry_over": True})
    leftover = publish_seed(site, day).folder / "leftover.csv"
    leftover.write_text("pallet_id,product_id,quantity\nP9,FISH,5")
    next_day = with_leftovers(later(day, 2), latest_before(site, later(day, 2).date))
    (warning,) = publish_seed(site, next_day).warnings
    assert f"{leftover} has been edited" in str(warning)

    leftover.parent.rename(site.plan(later(day).date))
    (warning,) = publish_seed(site, next_day).warnings
    assert "belongs to no plan in the history" in str(warning)
