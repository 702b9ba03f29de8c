"""Holds hold by every route, and the calendar, the plan's page and `status` say the same of a day."""

import datetime as dt
import os
import re

import pytest

from flows.day.plan import plan_day
from flows.day.publish import publish_draft
from flows.day.state import day_state
from schemas.errors import InputRefused
from schemas.request import PlanRequest
from tasks.store import load_version
from tests.crossdock.desk.conftest import QUICK
from tests.crossdock.desk.planner import DeskUser, hidden_fields
from tests.crossdock.desk.support import csv_of, drop, text_of
from tests.flows.support import invoke
from tests.sites import DATE, contents, read_csv, rows, write_site

pytestmark = pytest.mark.server

NEXT, THIRD = DATE + dt.timedelta(1), DATE + dt.timedelta(2)


@pytest.fixture
def desk(open_desk, planned, set_clock):
    set_clock(f"{DATE} 04:45")
    return DeskUser(open_desk(planned))


def in_calendar(desk):
    page = desk.client.get(f"/?of={desk.date}").text
    return re.search(rf'(?s)href="/days/{desk.date}/\w+".*?class="is-(\w+)', page)[1]


def shown(desk):
    """The calendar's word for the day, whether its page says “Ready to load”, and the exit of `status`."""
    is_ready = "Ready to load" in text_of(desk.client.get(f"{desk.day}/plan"))
    return in_calendar(desk), is_ready, invoke("status", "--site", desk.client.desk.site.root).exit_code


def hold(desk, lot, action="hold"):
    desk.client.post(f"/past/recall/{action}", data={"lot": lot})


def loaded(desk):
    return set(desk.version.plan.loads["lot"])


def test_a_held_lot_stays_held_through_a_new_holds_file_a_restore_and_a_lost_zero(open_desk, tmp_path):
    site = write_site(tmp_path, arrivals=rows("arrivals", P1={"lot": "040127"}))
    desk = DeskUser(open_desk(site))
    desk.plan()
    hold(desk, "40127")
    assert in_calendar(desk) == "held"
    drop(desk.client, DATE, "holds", "holds.csv", "lot\nL9\n")
    page = text_of(desk.plan())
    assert loaded(desk) == {"L2", "L3"}
    assert "match no goods, so they hold nothing: L9" in page
    before = contents(site.root)
    assert "loads 200 kg that is on hold: 040127 (P1)" in text_of(desk.restore(1))
    assert contents(site.root) == before

    (site.inbox(DATE) / "holds.csv").write_bytes(b"what,is\nthis,file\n")
    site.settings_file.write_text("[dock")
    assert invoke("restore", str(DATE), "--version", "1", "--site", site.root).exit_code == 2


def test_neither_kind_of_draft_can_publish_what_was_held_meanwhile(desk, planned):
    plan_day(planned, PlanRequest(DATE, QUICK, draft="a"))
    desk.edit("lock", truck_id="T1")
    hold(desk, "L1")
    assert "Nothing was published" in text_of(desk.publish())
    with pytest.raises(InputRefused):
        publish_draft(planned, DATE, "a")
    assert desk.seen_version == 1


def test_a_hold_that_comes_during_the_search_stops_the_plan(site):
    def hold_it(progress):
        (site.master / "holds.csv").write_text("lot\nL1\n")

    with pytest.raises(InputRefused, match="on hold"):
        plan_day(site, PlanRequest(DATE, QUICK), on_progress=hold_it)
    assert load_version(site, DATE) is None


def test_a_chosen_version_is_not_kept_once_it_loads_held_goods(desk, planned):
    hold(desk, "L1")
    desk.plan()
    hold(desk, "L1", "release")
    desk.restore(1)
    hold(desk, "L1")
    plan_day(planned, PlanRequest(DATE, QUICK, unattended=True))
    assert (desk.seen_version, loaded(desk)) == (4, {"L2", "L3"})


def test_the_clock_does_not_put_on_the_road_what_was_kept_at_the_dock(desk, set_clock):
    hold(desk, "L1")
    desk.plan()
    set_clock(f"{DATE} 08:00")
    assert "is on hold" in text_of(desk.restore(1))
    assert desk.seen_version == 2


def test_held_goods_on_the_road_are_marked_until_they_are_released(desk, planned, set_clock):
    set_clock(f"{DATE} 05:55")
    hold(desk, "L3")
    assert shown(desk) == ("held", False, 1)
    assert "Do not deliver: truck T2 has 120 kg of FISH" in text_of(desk.client.get(f"{desk.day}/plan"))

    def marks():
        papers = ("sheets.html", "notes.html", "report.html")
        listed = read_csv(planned.plan(DATE) / "exceptions.csv")
        customers = {row["customer_id"] for row in listed if row["cause"] == "do_not_deliver"}
        return customers, [
            "Do not deliver" in (planned.plan(DATE) / name).read_text("utf-8") for name in papers
        ]

    for publish, state in [
        (lambda: desk.incident("05:55"), ("attention", False, 0)),
        (lambda: desk.restore(1), ("changed", False, 1)),
    ]:
        publish()
        assert marks() == ({"C1", "C3", "C4"}, [True] * 3)
        assert shown(desk) == state
        assert "120 kg of Cá basa, lot L3, is on hold" in text_of(desk.client.get(f"{desk.day}/messages"))
    hold(desk, "L3", "release")
    desk.incident("05:56")
    assert marks() == (set(), [False] * 3)
    assert shown(desk) == ("ok", True, 0)


def test_changed_and_broken_files_are_not_ready_to_load(desk, planned):
    assert shown(desk) == ("ok", True, 0)
    hold(desk, "an old lot")
    assert shown(desk) == ("ok", True, 0)
    orders = planned.inbox(DATE) / "orders.csv"
    saved = orders.stat()
    for text, state in [
        (csv_of("orders", "C3,FISH,120", "C3,FISH,1x0"), "broken"),
        ("nothing,of\nuse,here\n", "broken"),
        (csv_of("orders", "C3,FISH,120", "C3,FISH,119"), "changed"),
    ]:
        orders.write_text(text)
        # A copy keeps the time at which its sender saved it.
        os.utime(orders, ns=(saved.st_atime_ns, saved.st_mtime_ns - len(state) * 10**9))
        assert shown(desk) == (state, False, 1)
    desk.plan()
    assert shown(desk) == ("ok", True, 0)

    desk.restore(1)
    assert shown(desk) == ("changed", False, 1)
    desk.plan()
    assert shown(desk) == ("ok", True, 0)
    (planned.plan(DATE) / "loads.csv").unlink()
    assert shown(desk) == ("damaged", False, 1)


def test_a_day_that_is_over_minds_only_its_own_files(desk, planned, set_clock):
    set_clock(f"{NEXT} 09:00")
    write_site(planned.root, trucks=rows("trucks", T1={"capacity_kg": 999}), holds="lot\nL1")
    assert in_calendar(desk) == "ok"
    write_site(planned.root, orders=csv_of("orders", "C3,FISH,120", "C3,FISH,119"))
    assert in_calendar(desk) == "changed"


def test_a_day_with_no_plan(open_desk, site):
    desk = DeskUser(open_desk(site))
    assert (in_calendar(desk), in_calendar(DeskUser(desk.client, NEXT))) == ("unplanned", "empty")
    write_site(site.root, orders=csv_of("orders", "C3", "C33"))
    assert in_calendar(desk) == "faulty"
    write_site(site.root, arrivals=None)
    assert in_calendar(desk) == "waiting"


def test_files_are_read_only_if_they_may_have_changed(site):
    def condition():
        return day_state(site, DATE, may_read=lambda: False).condition

    plan_day(site, PlanRequest(DATE, QUICK))
    assert condition() == "ok"
    os.utime(site.master / "trucks.csv", (0, 0))
    assert (condition(), day_state(site, DATE).condition, condition()) == ("unchecked", "ok", "ok")
    dropped = site.waiting(DATE) / "1" / "orders-2.csv"
    dropped.parent.mkdir(parents=True)
    dropped.write_text(csv_of("orders"))
    assert day_state(site, DATE).condition == "changed"


def test_one_press_plans_the_stale_days_in_order(open_desk, tmp_path, set_clock):
    settings = {"dock": {"carry_over": True}}
    for date in DATE, NEXT, THIRD:
        site = write_site(tmp_path, date=date, settings=settings)
        plan_day(site, PlanRequest(date, QUICK))
    write_site(tmp_path, settings=settings, orders=csv_of("orders", "C3,FISH,120", "C3,FISH,119"))
    client = open_desk(site)
    first, second, third = (DeskUser(client, date) for date in (DATE, NEXT, THIRD))
    first.plan()
    set_clock(f"{THIRD} 04:45")
    assert (in_calendar(second), shown(third)) == ("stale", ("stale", False, 1))

    page = client.get(f"{third.day}/plan")
    assert 'name="stale_days"' in page.text
    assert "5 Jan 2027 is planned again" in text_of(
        third.post("plan", stale_days=True, **hidden_fields(page))
    )
    assert (in_calendar(second), shown(third)) == ("ok", ("ok", True, 0))
    assert third.version.day.carried_from == (NEXT, 2)
