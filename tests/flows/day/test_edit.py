"""A draft by hand. T1 serves C1 and C2, T2 serves C3 and C4, and T3 is idle."""

import shutil

import pytest

from flows.day.edit import HandDraft
from flows.day.plan import plan_day
from flows.day.publish_edits import publish_by_hand
from schemas.errors import InputRefused
from schemas.options import PlanOptions
from schemas.request import PlanRequest
from schemas.site import Site
from tasks.edit import EditableRoutes, LockTruck, MoveStop, SetQuantities, UnlockTruck, Unpin
from tasks.publish import Overtaken
from tasks.store.versions import load_version
from tests.flows.day.days import DATE, TRUCKS, rounds, write_day
from tests.flows.support import QUICK, contents
from tests.sites import rows
from tests.tasks.planning import cells, fish, plan_site

pytestmark = pytest.mark.slow

C4_TO_T3 = MoveStop("C4", "T3", from_truck="T2", from_trip=1)


@pytest.fixture(scope="module")
def _planned(tmp_path_factory):
    site = write_day(tmp_path_factory.mktemp("planned"))
    plan_day(site, PlanRequest(DATE, QUICK))
    return site


@pytest.fixture
def site(_planned, tmp_path, monkeypatch):
    for module in "plan", "publish_edits":
        monkeypatch.setattr(f"flows.day.{module}.draw", None)
    return Site(shutil.copytree(_planned.root, tmp_path / "site"))


def draft_of(site, *edits):
    published = load_version(site, DATE)
    for edit in edits:
        HandDraft(site, published).apply(edit, QUICK)
    return HandDraft(site, published)


def publish(draft):
    return publish_by_hand(draft).version


def pins_of(layout):
    return [(customer, *pin) for customer, pins in sorted(layout.stop_pins().items()) for pin in pins]


def test_each_edit_shows_its_own_cost_and_improving_keeps_only_the_pins(site):
    draft = draft_of(site, C4_TO_T3)
    # T3's fixed cost, and ten minutes more on the road.
    assert [step.gap for step in draft.steps] == [(160_000, 0, 0, 160_000)]
    draft.improve(QUICK)
    improved = draft_of(site)
    assert rounds(improved.version.plan)["T3"][-1] == "C4"
    assert len(improved.version.plan.routes) == 2
    assert improved.gap.cost == sum(step.gap.cost for step in improved.steps) < 160_000


def test_publishing_touches_no_file_and_a_later_run_keeps_the_pins(site):
    files = contents(site.inbox(DATE))
    draft = draft_of(site, C4_TO_T3, SetQuantities("C3", {"FISH": 118.125}))
    assert rounds(publish(draft).plan) == {"T1": ["C1", "C2"], "T2": ["C3"], "T3": ["C4"]}
    assert contents(site.inbox(DATE)) == files
    assert draft_of(site).steps == []
    assert not plan_day(
        site, PlanRequest(DATE, PlanOptions(iterations=700), unattended=True)
    ).published.is_new

    write_day(site.root, orders=rows("orders", C2={"quantity": 14}))
    later = plan_day(site, PlanRequest(DATE, QUICK)).version.plan
    assert "C4" in rounds(later)["T3"]
    assert ("C3", 118.125) in cells(later.dispatch, "customer_id", "delivered_kg")


def test_a_draft_is_not_published_over_news_but_its_pins_can_follow(site):
    draft = draft_of(site, C4_TO_T3)
    write_day(site.root, orders=rows("orders", C3={"quantity": 125}))
    with pytest.raises(InputRefused, match="in: orders"):
        publish(draft)
    plan_day(site, PlanRequest(DATE, QUICK))
    with pytest.raises(Overtaken, match="Version 2"):
        publish(draft)
    assert not list(site.inbox(DATE).glob("pins*"))
    with pytest.raises(Overtaken):
        draft_of(site, LockTruck("T1"))

    draft_of(site).improve(QUICK)
    version = publish(draft_of(site))
    assert (version.number, "C4" in rounds(version.plan)["T3"]) == (3, True)


def test_of_two_people_the_second_must_look_again(site):
    mine, theirs = draft_of(site), draft_of(site, LockTruck("T1"))
    for act in (
        lambda: mine.apply(C4_TO_T3, QUICK),
        mine.undo,
        mine.discard,
        lambda: theirs.expect(mine.revision),
    ):
        with pytest.raises(Overtaken):
            act()
    assert len(draft_of(site).steps) == 1


def test_by_the_clock_what_has_left_stays_and_nothing_leaves_in_the_past(site, monkeypatch):
    monkeypatch.setattr("flows.day.edit.dock_minutes", lambda day, clock: 345)
    draft = draft_of(site, C4_TO_T3)
    assert draft.version.plan.routes["departs_at"].min() >= 345
    assert draft.changed_after_due() == []

    monkeypatch.setattr("flows.day.edit.dock_minutes", lambda day, clock: 355)
    assert "T2" in draft.changed_after_due()
    draft.discard()
    with pytest.raises(InputRefused, match="trip of T2 has already left"):
        draft_of(site, C4_TO_T3)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (SetQuantities("C1", {"SHRIMP": 2.5}), "whole packs"),
        (SetQuantities("C1", {"FISH": float("nan")}), "from 0 to"),
        (SetQuantities("C1", {"FISH": 500}), "supply is only 200 kg"),
        (SetQuantities("C2", {"FISH": 5}), "not in this plan"),
        (MoveStop("C1", "T9", from_truck="T1"), "not in this plan"),
        (MoveStop("C1", "T1"), "calls at .* already"),
        (MoveStop("C1", "T2", 2, from_truck="T1"), "max_trips"),
    ],
)
def test_an_edit_that_cannot_be_is_refused_with_the_reason(site, edit, words):
    with pytest.raises(InputRefused, match=words):
        draft_of(site, edit)
    assert draft_of(site).steps == []


def test_pins_follow_their_stops_when_trips_and_places_are_renumbered():
    version = plan_site(
        **fish({"C1": 100, "C3": 50, "C4": 50}, {"P1": 200}),
        customers=rows("customers", C3={"preferred": "08:00"}, C4={"preferred": "08:20"}),
        trucks=[
            {"truck_id": "T1", "capacity_kg": 100, "available_from": "05:00", "max_trips": 2},
            TRUCKS[2] | {"fixed_cost": 10**7},
        ],
    )
    layout = EditableRoutes(version.day, version.plan)
    LockTruck("T1").apply(layout)
    assert pins_of(layout) == [("C1", "T1", 1, True), ("C3", "T1", 2, True), ("C4", "T1", 2, True)]
    MoveStop("C1", "T3", from_truck="T1", from_trip=1).apply(layout)
    assert pins_of(layout) == [("C1", "T3", None, False), ("C3", "T1", 1, True), ("C4", "T1", 1, True)]
    UnlockTruck("T1").apply(layout)
    Unpin("C1").apply(layout)
    assert pins_of(layout) == []


def test_a_split_order_is_pinned_whole_and_a_stop_with_nothing_to_get_is_refused(tmp_path):
    customers = rows("customers", C1={"max_stops": 2})
    version = plan_site(date=DATE, customers=customers, **fish({"C1": 500, "C3": 50}, {"P1": 550}))

    def edited(edit):
        HandDraft(Site(tmp_path), version).apply(edit, QUICK)
        return HandDraft(Site(tmp_path), version).finished()

    pins = edited(LockTruck("T1")).day.pins
    assert list(pins["truck_id"][pins["customer_id"] == "C1"]) == ["T1", "T2"]
    assert "C3" not in set(edited(SetQuantities("C3", {"FISH": 0})).plan.stops["customer_id"])
    with pytest.raises(InputRefused, match=r"nothing that .*C3\) can be given"):
        edited(MoveStop("C3", "T2"))
