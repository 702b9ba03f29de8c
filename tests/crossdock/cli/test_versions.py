"""Drafts, publishing, restoring and trucks that never left, as a planner meets them."""

import json
import shutil

import pytest
from click.testing import CliRunner

import crossdock
from crossdock.cli import cli
from flows.day.plan import plan_day
from flows.day.publish import restore_version
from schemas.options import PlanOptions
from schemas.request import PlanRequest, Replan
from schemas.site import Site
from tasks.history import ask, trends
from tasks.publish import Overtaken
from tests.flows.support import QUICK, QUICK_FLAGS, invoke, summary
from tests.sites import DATE, contents, read_csv, rows, write_site

pytestmark = pytest.mark.slow

ONE_TRUCK = "truck_id,capacity_kg,available_from,fixed_cost\nT1,500,05:00,100000\n"
SPARE = [
    *rows("trucks"),
    {"truck_id": "T3", "capacity_kg": 400, "available_from": "05:00", "fixed_cost": 150000},
]
MORE_FISH = rows("orders", C3={"quantity": 125})


def command(site, name, *flags, status=0):
    quick = ["--direct", *QUICK_FLAGS] if name.endswith("plan") else []
    result = invoke(name, DATE, "--site", site.root, *quick, *flags)
    assert result.exit_code == status, result.output
    return result.output


@pytest.fixture(scope="module")
def _planned(tmp_path_factory):
    site = write_site(tmp_path_factory.mktemp("planned"), trucks=SPARE)
    plan_day(site, PlanRequest(DATE, QUICK))
    return site


@pytest.fixture
def site(_planned, tmp_path):
    return Site(shutil.copytree(_planned.root, tmp_path / "site"))


@pytest.fixture
def what_if(tmp_path):
    (tmp_path / "what-if").mkdir()
    (tmp_path / "what-if" / "trucks.csv").write_text(ONE_TRUCK)
    return tmp_path / "what-if"


def edit(site, **tables):
    write_site(site.root, trucks=SPARE, **tables)


def trucks_in(folder):
    return {row["customer_id"]: row["truck_id"] for row in read_csv(folder / "stops.csv")}


def test_a_what_if_leaves_the_live_plan_alone_and_shows_its_difference(site, what_if):
    (what_if / "custmers.csv").touch()
    before = contents(site.root)
    said = command(site, "plan", "--draft", "một xe", "--with", what_if)

    folder = site.drafts(DATE) / "một xe"
    assert {path: data for path, data in contents(site.root).items() if folder not in path.parents} == before
    assert {path.name for path in site.plan(DATE).iterdir()} < {path.name for path in folder.iterdir()}
    assert set(trucks_in(folder).values()) == {"T1"}
    saving = (
        summary(site, DATE)["costs"]["total"]
        - json.loads((folder / "summary.json").read_text())["costs"]["total"]
    )
    difference = f"the cost is -{saving:,.0f} VND. Stops on another trip: 2,"
    assert difference in said
    assert difference in read_csv(folder / "changes.csv")[0]["message"]
    assert "not published" in said
    assert "not published" in (folder / "sheets.html").read_text("utf-8")
    assert "Not read: what-if/custmers.csv." in said


def test_a_what_if_is_published_only_once_the_site_has_its_changes(site, what_if):
    command(site, "plan", "--draft", "a", "--with", what_if)
    assert "They differ in: trucks." in command(site, "publish", "--draft", "a", status=2)
    assert summary(site, DATE)["version"] == 1

    shutil.copy(what_if / "trucks.csv", site.master)
    assert "version 2 published" in command(site, "publish", "--draft", "a")
    for name in "routes.csv", "stops.csv", "loads.csv":
        assert read_csv(site.plan(DATE) / name) == read_csv(site.drafts(DATE) / "a" / name)
    assert read_csv(site.plan(DATE) / "exceptions.csv") == []
    assert (summary(site, DATE)["from_draft"], summary(site, DATE).get("draft")) == ("a", None)
    assert "published already" in command(site, "publish", "--draft", "a", status=2)
    assert "version 2 unchanged" in command(site, "plan")


@pytest.mark.parametrize(
    "name", ["", "..", "../plans", "a/b", "a\\b", "/tmp/x", "C:x", ".hidden", "nul", "a."]
)
def test_a_drafts_name_cannot_name_a_path(site, name):
    assert "cannot name a draft" in command(site, "plan", "--draft", name, status=2)
    assert "cannot name a draft" in command(site, "publish", "--draft", name, status=2)
    assert not (site.root / "drafts").exists()


def test_with_needs_a_draft(site, what_if):
    assert "needs --draft" in command(site, "plan", "--with", what_if, status=2)
    with pytest.raises(crossdock.InputRefused, match="needs --draft"):
        crossdock.replan(site.root, DATE, "05:00", overlay=what_if)


def test_a_draft_that_was_edited_or_overtaken_is_refused(site):
    command(site, "plan", "--draft", "a")
    assert "It has: a." in command(site, "publish", "--draft", "b", status=2)
    stops = site.drafts(DATE) / "a" / "stops.csv"
    stops.write_bytes(stops.read_bytes().replace(b"T2", b"T3"))
    assert "stops.csv has been edited" in command(site, "publish", "--draft", "a", status=2)

    assert "kept as" in command(site, "plan", "--draft", "a")
    assert [path.name for path in site.drafts(DATE).iterdir()] == ["a"]
    command(site, "replan", "--now", "05:00")
    assert "Version 2 of 2027-01-04 has been published since" in command(
        site, "publish", "--draft", "a", status=2
    )


def test_a_first_plan_can_be_drafted_and_published_from_python(tmp_path):
    root = write_site(tmp_path).root
    draft = crossdock.plan(root, DATE, draft="first", iterations=500, threads=1)
    assert (draft.draft, sorted(path.name for path in root.iterdir())) == (
        "first",
        ["crossdock.toml", "drafts", "inbox", "master"],
    )
    published = crossdock.publish(root, DATE, "first")
    assert (published.version, published.draft) == (1, None)
    assert published.loads.equals(draft.loads)


def test_a_mistyped_time_and_the_wrong_truck_are_taken_back(site):
    command(site, "replan", "--now", "16:10", "--without-truck", "T1")
    assert "crossdock restore" in command(site, "replan", "--now", "05:10", status=2)
    assert "It has: 1, 2." in command(site, "restore", "--version", 7, status=2)

    assert "Restored from version 1" in command(site, "restore", "--version", 1)
    assert (summary(site, DATE)["version"], "replan" in summary(site, DATE)) == (3, False)
    assert "version 3 unchanged" in command(site, "restore", "--version", 1)

    command(site, "replan", "--now", "05:10", "--without-truck", "T2")
    assert summary(site, DATE)["replan"] == {
        "now": "05:10",
        "pinned_trips": [],
        "without_trucks": {"T2": "05:10"},
    }
    assert crossdock.restore(site.root, DATE, 2).version == 5
    assert summary(site, DATE)["replan"]["without_trucks"] == {"T1": "16:10"}
    listed = crossdock.query(site.root, "versions", DATE).iloc[-1]
    assert listed[["replanned_at", "without_trucks", "restored_from"]].tolist() == ["16:10", "T1", 2]


def test_a_restored_version_stays_until_there_is_news(site):
    edit(site, orders=MORE_FISH)
    command(site, "plan")
    assert "in: orders" in command(site, "restore", "--version", 1)

    said = command(site, "plan")
    assert "version 3 unchanged" in said
    assert "restored by hand" in said
    night = plan_day(site, PlanRequest(DATE, PlanOptions(iterations=700), unattended=True))
    assert (night.version.number, night.published.is_new) == (3, False)

    edit(site, orders=rows("orders", C3={"quantity": 110}))
    night = plan_day(site, PlanRequest(DATE, QUICK, unattended=True))
    assert night.version.number == 4
    assert "replaces version 3, which a person chose" in str(night.published.warnings[0])


def test_a_published_draft_gives_way_only_to_a_search_that_is_asked_for(site):
    command(site, "plan", "--draft", "a", "--seed", 5)
    command(site, "publish", "--draft", "a")
    assert not plan_day(site, PlanRequest(DATE, PlanOptions())).published.is_new
    assert "a change in: options" in command(site, "plan", "--seed", 6)


def test_nobody_publishes_over_a_version_that_they_have_not_seen(site):
    assert plan_day(site, PlanRequest(DATE, QUICK, replan=Replan(300), seen_version=1)).version.number == 2
    before = contents(site.root)
    with pytest.raises(Overtaken, match="Version 2"):
        plan_day(site, PlanRequest(DATE, QUICK, replan=Replan(310), seen_version=1))
    with pytest.raises(Overtaken, match="Version 2"):
        restore_version(site, DATE, 1, seen_version=1)
    assert contents(site.root) == before


def test_a_truck_that_would_not_start_gives_up_its_goods(site):
    def record():
        figures = crossdock.query(site.root, "customer", "C3").iloc[0]
        return figures[["delivered_kg", "stranded_kg", "fill_pct", "on_time_pct"]].tolist()

    assert "--not-left T2" in command(site, "replan", "--now", "05:55", "--without-truck", "T2")
    assert record() == [0, 120, 0, 0]
    (day,) = ask(site, trends).records()
    assert (day["filled_kg"], day["on_time_stops"]) == (300, 2)

    flags = "--now", "05:55", "--without-truck", "T2", "--not-left", "t2"
    assert "version 3 published: ok" in command(site, "replan", *flags)
    assert trucks_in(site.plan(DATE)) == {"C1": "T1", "C2": "T1", "C3": "T3", "C4": "T3"}
    assert summary(site, DATE)["replan"]["pinned_trips"] == [{"truck_id": "T1", "trip": 1}]
    assert record()[:3] == [120, 0, 100]
    assert "version 3 unchanged" in command(site, "replan", *flags)


def test_on_a_terminal_replan_shows_what_has_left_and_asks(site, monkeypatch):
    monkeypatch.setattr("crossdock.cli.replan._is_on_terminal", lambda: True)
    words = [
        "replan",
        str(DATE),
        "--site",
        str(site.root),
        "--direct",
        "--now",
        "05:55",
        "--without-truck",
        "T2",
    ]
    declined = CliRunner().invoke(cli, words, input="n\n")
    assert "05:50  T1 trip 1: 2 stops, 300 kg" in declined.output
    assert "add --not-left T2" in declined.output
    assert (declined.exit_code, summary(site, DATE)["version"]) == (1, 1)
    assert CliRunner().invoke(cli, words, input="y\n").exit_code == 0
    assert summary(site, DATE)["version"] == 2
