"""Changing a plan by hand in a browser. T1 serves C1 and C2, T2 serves C3 and C4, and T3 is idle."""

import shutil

import pytest

from flows.day.plan import plan_day
from schemas.request import PlanRequest
from schemas.site import Site
from tasks.store.versions import load_version
from tests.crossdock.desk.conftest import QUICK
from tests.crossdock.desk.support import finished, text_of
from tests.flows.day.days import DATE, rounds, write_day
from tests.sites import rows

pytestmark = pytest.mark.server

URL = f"/days/{DATE}/edit"
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def _planned(tmp_path_factory):
    customers = rows("customers", C1={"name": MARKUP}, C2={"max_truck_kg": 360})
    site = write_day(tmp_path_factory.mktemp("planned"), customers=customers)
    plan_day(site, PlanRequest(DATE, QUICK))
    return site


@pytest.fixture
def site(_planned, tmp_path):
    return Site(shutil.copytree(_planned.root, tmp_path / "site"))


@pytest.fixture
def editor(site, open_desk, browse):
    def opened(width=1280, **options):
        page = browse(open_desk(site), width=width, **options)
        # So tall that nothing scrolls under a dragged stop.
        page.set_viewport_size({"width": width, "height": 2400})
        page.goto(URL)
        return page

    return opened


def lane(customer):
    return f'.lane.stop[data-customer-id="{customer}"]'


def truck(truck_id):
    return f'#trucks [data-truck-id="{truck_id}"]'


def shown(page):
    """Each truck's customers, in the timeline's order."""
    found = {}
    for truck_id, customer in page.eval_on_selector_all(
        ".lane.stop", "all => all.map(({dataset}) => [dataset.truckId, dataset.customerId])"
    ):
        found.setdefault(truck_id, []).append(customer)
    return found


def answered(page, act):
    """What the editor says once the edit that `act` makes has been answered."""
    board = page.query_selector("#board")
    act()
    page.wait_for_function("board => !board.isConnected", arg=board)
    return page.inner_text("#outcome")


def drag(page, source, target, **where):
    return answered(page, lambda: page.drag_and_drop(source, target, steps=3, **where))


def middle(page, selector):
    box = page.locator(selector).bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def test_stops_are_dragged_priced_refused_undone_and_published(site, editor):
    page = editor()
    said = drag(page, '.pin[data-customer-id="C4"]', truck("T1"))
    assert "Bếp ăn Tân Túc (C4) goes on T1. +" in said
    assert shown(page)["T2"] == ["C3"]

    said = drag(page, lane("C2"), truck("T3"))
    assert "Not changed." in said
    assert "max_truck_kg" in said

    answered(page, lambda: page.click("#undo"))
    assert shown(page) == {"T1": ["C1", "C2"], "T2": ["C3", "C4"]}

    said = drag(page, lane("C2"), lane("C1"), target_position={"x": 60, "y": 2})
    assert f"goes on T1, before {MARKUP} (C1)" in said
    assert load_version(site, DATE).number == 1

    page.click("#compare")
    assert "Against the published plan" in page.inner_text("#difference")
    page.click("#publish")
    page.get_by_text("Version 2 is published").wait_for()
    assert rounds(load_version(site, DATE).plan)["T1"] == ["C2", "C1"]
    assert not page.locator("img").count()


def test_the_keyboard_does_all_that_dragging_does(editor):
    page = editor()
    page.fill("#finder", "Quán Ốc Đêm (C3)")
    page.keyboard.press("Enter")
    page.wait_for_selector(f"{lane('C3')} .grip:focus")
    answered(page, lambda: page.keyboard.press("Alt+ArrowDown"))
    assert shown(page)["T2"] == ["C4", "C3"]

    page.keyboard.press("Enter")  # The focus has followed the stop.
    page.wait_for_selector("#to:focus")
    page.keyboard.type("T3")
    page.keyboard.press("Tab")
    answered(page, lambda: page.keyboard.press("Enter"))
    assert shown(page)["T3"] == ["C3"]

    page.keyboard.press("Enter")
    page.get_by_label("Cá basa").fill("50.5")
    said = answered(page, lambda: page.keyboard.press("Enter"))
    assert "gets 50.5 kg of Cá basa" in said
    assert "below minimum +45.5" in said
    page.locator("#attention").get_by_text("45.5 kg below its").wait_for()

    page.focus(f"{truck('T1')} .lock")
    assert "T1 is locked" in answered(page, lambda: page.keyboard.press("Enter"))
    answered(page, lambda: page.keyboard.press("Control+z"))
    assert (page.locator("#steps li").count(), page.locator(f"{truck('T1')} .is-locked").count()) == (3, 0)

    page.on("dialog", lambda question: question.accept())
    page.click("#discard")
    page.get_by_text("The changes are discarded").wait_for()
    assert shown(page) == {"T1": ["C1", "C2"], "T2": ["C3", "C4"]}


def test_a_finger_drags_a_stop_by_its_grip(editor):
    page = editor(820, has_touch=True)
    start, end = middle(page, f"{lane('C4')} .grip"), middle(page, truck("T3"))
    screen = page.context.new_cdp_session(page)

    def swipe():
        for kind, points in (
            ("Start", [start]),
            ("Move", [start | {"y": start["y"] - 40}]),
            ("Move", [end]),
            ("End", []),
        ):
            screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})

    answered(page, swipe)
    assert shown(page)["T3"] == ["C4"]


def test_a_breakdown_frees_the_customers_pinned_to_that_truck(site, open_desk):
    client = open_desk(site)
    (site.inbox(DATE) / "pins.csv").write_text(
        "customer_id,truck_id,product_id,quantity\nC3,T2,FISH,110\nC1,T1,,\n"
    )
    incident = {"now": "05:00", "out": "T2", "seen_version": 1}
    assert "pinned to T2: C3." in text_of(client.get(f"/days/{DATE}/incident/trips", params=incident))

    finished(client, client.post(f"/days/{DATE}/incident", data=incident | {"lifts_pins": True}))
    pins = load_version(site, DATE, 2).day.pins
    assert pins[["customer_id", "truck_id", "product_id"]].to_numpy().tolist() == [
        ["C1", "T1", ""],
        ["C3", "", "FISH"],
    ]
    assert "C3,T2" in (site.inbox(DATE) / "pins.csv").read_text()
