"""A planner's decisions outlast what follows. T1 serves C1 and C2, T2 serves C3 and C4, and T3 is idle."""

import shutil

import pytest

from flows.day.plan import plan_day
from schemas.request import PlanRequest
from schemas.site import Site
from tests.crossdock.desk.planner import DeskUser, hidden_fields
from tests.crossdock.desk.support import text_of
from tests.flows.day.days import DATE, rounds, write_day
from tests.flows.support import QUICK, contents
from tests.sites import rows
from tests.tasks.planning import cells

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def _planned(tmp_path_factory):
    site = write_day(tmp_path_factory.mktemp("planned"))
    plan_day(site, PlanRequest(DATE, QUICK))
    return site


@pytest.fixture
def site(_planned, tmp_path):
    return Site(shutil.copytree(_planned.root, tmp_path / "site"))


@pytest.fixture
def user(site, open_desk):
    return DeskUser(open_desk(site), DATE)


def pinned(user):
    pins = user.version.day.pins
    return dict(cells(pins[pins["truck_id"] != ""], "customer_id", "truck_id"))


def notes(user):
    return " ".join(user.version.plan.exceptions["message"])


def gets(user, customer_id):
    dispatch = user.version.plan.dispatch
    return dict(cells(dispatch[dispatch["customer_id"] == customer_id], "product_id", "delivered_kg"))


def test_a_lock_lapses_with_its_truck_and_comes_back_with_its_version(user):
    user.edit("lock", truck_id="T1")
    user.publish()
    user.incident("04:00", out="T1")
    assert (pinned(user), "pins of C1, C2 to it have lapsed" in notes(user)) == ({}, True)
    user.restore(2)
    user.incident("04:00", out="T2")
    assert (user.version.number, pinned(user)) == (5, {"C1": "T1", "C2": "T1"})


def test_a_move_that_a_restore_undid_stays_undone(user):
    user.move("C4", "T3")
    user.publish()
    user.restore(1)
    user.incident("04:00")
    assert (user.version.number, pinned(user), "T3" in rounds(user.version.plan)) == (4, {}, False)


def test_a_colleagues_pins_and_a_drafts_are_joined(user, site):
    user.move("C4", "T3")
    user.edit("lock", truck_id="T1")
    (site.inbox(DATE) / "pins.csv").write_text("customer_id,truck_id\nC3,T3\nC2,T2\n")
    user.plan()
    assert "replace that version's pins of C2" in text_of(user.edit("improve"))
    user.publish()
    assert pinned(user) == {"C1": "T1", "C2": "T1", "C3": "T3", "C4": "T3"}
    assert (site.inbox(DATE) / "pins.csv").exists()


def test_an_incident_that_is_refused_or_stopped_changes_nothing(user, site, monkeypatch):
    user.edit("lock", truck_id="T1")
    user.publish()
    before = contents(site.root)
    assert "no truck T9" in text_of(user.incident("04:00", out=["T1", "T9"], lifts_pins=True))
    with monkeypatch.context() as patch:
        patch.setattr("crossdock.desk.jobs.Job.is_stopping", property(lambda job: True, lambda *_: None))
        assert "Stopped" in text_of(user.incident("04:00", out="T1", lifts_pins=True))
    assert contents(site.root) == before


def test_the_pinned_quantity_of_a_cancelled_order_lapses_with_a_note(user, site):
    user.edit("quantities", customer_id="C1", product_id="FISH", quantity=70, was=80)
    user.publish()
    kept = [row for row in rows("orders") if (row["customer_id"], row["product_id"]) != ("C1", "FISH")]
    write_day(site.root, orders=kept)
    user.incident("04:00", out="T2")
    assert (user.version.number, "FISH for C1 does nothing" in notes(user)) == (3, True)


def test_a_pin_from_the_desk_that_can_no_longer_hold_lapses_and_the_day_is_planned(user, site):
    user.move("C4", "T3")
    user.publish()
    write_day(site.root, customers=rows("customers", C4={"needs_tags": "T2"}))
    assert "fault" not in text_of(user.client.get(f"{user.day}/files"))
    user.plan()
    assert (pinned(user), "pin of C4 can no longer hold" in notes(user)) == ({}, True)
    assert "version 3 stands" in text_of(user.plan())


def test_a_draft_that_a_breakdown_overtook_carries_on_without_that_trucks_pins(user):
    user.move("C4", "T3")
    user.edit("lock", truck_id="T1")
    user.incident("04:00", out="T1")
    user.edit("improve")
    user.publish()
    assert (user.version.number, pinned(user), "lapsed" in notes(user)) == (3, {"C4": "T3"}, True)


def test_unlocking_a_truck_keeps_the_stop_that_was_moved_onto_it(user):
    user.move("C4", "T3")
    user.publish()
    user.move("C3", "T3")
    user.edit("lock", truck_id="T1")
    user.edit("lock", truck_id="T3")
    user.edit("unlock", truck_id="T3")
    user.edit("unlock", truck_id="T1")
    user.publish()
    assert pinned(user) == {"C3": "T3", "C4": "T3"}
    assert user.version.day.pins["stop"].isna().all()


def test_zero_of_everything_takes_the_stop_off_even_where_a_line_had_nothing(user):
    user.edit("quantities", customer_id="C1", product_id=["FISH", "SHRIMP"], quantity=[0, 0], was=[80, 0])
    user.edit("improve")
    user.publish()
    assert gets(user, "C1") == {"FISH": 0, "SHRIMP": 0}
    assert "C1" not in set(user.version.plan.stops["customer_id"])


def test_a_stop_is_taken_off_a_quantity_is_kept_and_compare_shows_what_moved(user):
    user.edit("quantities", customer_id="C2", product_id="SHRIMP", quantity=15, was=15, fixed="SHRIMP")
    user.edit("take-off", customer_id="C3", truck_id="T2", trip=1)
    page = text_of(user.client.get(f"{user.day}/edit/compare"))
    assert "is taken off T2" in page
    assert "(C3) · Cá basa (FISH): 120 → 0 kg" in page
    user.publish()
    assert cells(user.version.day.pins, "customer_id", "quantity") == [("C2", 15), ("C3", 0)]


def test_a_longer_search_that_finds_nothing_better_publishes_nothing(user, monkeypatch):
    monkeypatch.setattr("crossdock.desk.pages.day_files.LEAST_LONGER_SECONDS", 0.2)
    assert "No better plan was found, so version 1 stands" in text_of(user.plan(longer=True))


def test_what_is_phoned_in_is_planned_kept_through_new_files_and_taken_back(user, site):
    files = contents(site.inbox(DATE))
    user.phone("order", customer="c2", product="SHRIMP", quantity=10)
    user.phone("hours", customer="C4", earliest="09:00", latest="10:00")
    user.phone("order", customer="C3", quantity=0)
    stops = user.version.plan.stops.set_index("customer_id")
    assert (user.version.number, "C3" in stops.index, stops["delivers_at"]["C4"] >= 540) == (4, False, True)
    assert contents(site.inbox(DATE)) == files

    write_day(site.root, orders=rows("orders", C4={"quantity": 9}))
    night = plan_day(site, PlanRequest(DATE, QUICK, unattended=True)).version
    assert ("C2", 10) in cells(night.day.orders, "customer_id", "quantity")
    page = user.client.get(f"{user.day}/phoned-in")
    user.phone("withdrawal", amendment_id=hidden_fields(page)["amendment_id"][-1])
    assert gets(user, "C3")["FISH"] > 0


def test_a_change_for_a_day_with_no_files_waits_for_its_plan(open_desk, tmp_path):
    site = write_day(tmp_path)
    inbox = shutil.move(site.inbox(DATE), tmp_path / "later")
    user = DeskUser(open_desk(site), DATE)
    assert "T2 is out all day" in text_of(user.phone("truck", truck="t2"))
    user.phone("order", customer="C2", product="FISH", quantity=7.5)
    shutil.move(inbox, site.inbox(DATE))
    user.phone(
        "goods",
        goods=user.client.get(f"{user.day}/phoned-in")
        .text.split('"deliveries"><option value="')[1]
        .split('"')[0],
        arrives_at="05:20",
    )

    plan_day(site, PlanRequest(DATE, QUICK, unattended=True))
    assert ("T2" in rounds(user.version.plan), gets(user, "C2")["FISH"] > 0) == (False, True)
    assert 320 in set(user.version.day.arrivals["arrives_at"].dropna())
    assert "in the meantime" in text_of(user.phone("truck", truck="T1", seen_version=0))


@pytest.mark.parametrize(
    ("kind", "fields", "words"),
    [
        ("order", {"customer": "<b>C9", "product": "FISH", "quantity": 5}, "'<b>C9' is not one of the list"),
        ("order", {"customer": "C1", "product": "SHRIMP", "quantity": 2.5}, "whole packs"),
        ("order", {"customer": "C1", "quantity": 5}, "Give a product and a quantity"),
        ("order", {"customer": "C2", "product": "FISH", "quantity": 0}, "nothing to cancel"),
        ("hours", {"customer": "C1", "earliest": "11:00", "latest": "10:00"}, "end before they start"),
        ("goods", {"goods": "P1", "arrives_at": "soon"}, "Write it like"),
        ("withdrawal", {"amendment_id": "gone"}, "no longer there"),
    ],
)
def test_a_slip_in_a_form_is_named_and_changes_nothing(user, kind, fields, words):
    page = user.phone(kind, **fields)
    assert (page.status_code, words in text_of(page), user.version.number) == (400, True, 1)
