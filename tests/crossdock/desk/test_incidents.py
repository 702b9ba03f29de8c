"""Trucks that are late, back or still at the dock, and changes that contradict trips which were due."""

import datetime as dt
import re

import pytest

import crossdock
from schemas.errors import InputRefused
from tasks.changed_inputs import changed_inputs
from tasks.store import STALE_MARK
from tests.crossdock.desk.planner import DeskUser, hidden_fields
from tests.crossdock.desk.support import text_of
from tests.sites import DATE, read_csv, rows, write_site
from tests.tasks.planning import cells, fish

pytestmark = pytest.mark.slow

QUICK = {"iterations": 500, "threads": 1}
TOMORROW = DATE + dt.timedelta(1)
VIETNAMESE = {"dock": {"language": "vi"}}


def confirm_page(user, **fields):
    return user.client.get(f"{user.day}/incident/trips", params=fields)


def ticks(page, state=""):
    return re.findall(rf'name="not_left" value="([^"]*)"{state}', page.text)


def test_a_delay_is_stored_listed_and_taken_back_by_a_restore(open_desk, planned):
    write_site(planned.root, settings=VIETNAMESE)
    user = DeskUser(open_desk(planned))
    page = confirm_page(user, now="06:05", late_truck="T1", late_minutes=200)
    assert "T1 trễ tổng cộng 200 phút" in text_of(page)
    assert "Khách chỉ nhận hàng đến 09:00" in text_of(user.post("incident", **hidden_fields(page)))
    assert read_csv(planned.plan(DATE) / "changes.csv")[0]["change"] == "truck_late"
    assert "đã báo trễ 200 phút" in text_of(user.client.get(f"{user.day}/incident"))

    crossdock.replan(planned.root, DATE, "06:05", late={"T1": 200}, **QUICK)
    assert (user.version.number, user.version.plan.stops["delivers_at"][1]) == (2, 580)
    user.restore(1)
    crossdock.replan(planned.root, DATE, "06:05", late="T1:10", **QUICK)
    assert user.version.plan.stops["delivers_at"][1] == 390


def test_a_refused_report_keeps_what_was_typed(open_desk, planned):
    page = confirm_page(DeskUser(open_desk(planned)), now="05:30", late_truck="T1", late_minutes=25, out="T2")
    assert page.status_code == 400
    assert "T1 has not left by 05:30" in text_of(page)
    assert all(kept in page.text for kept in ('value="T1" selected', 'value="25"', 'value="T2" checked'))


def test_a_truck_that_was_out_all_day_comes_back(open_desk, site):
    user = DeskUser(open_desk(site))
    user.phone("truck", truck="T1")
    user.plan()
    for _ in "first", "after a restore":
        assert user.version.plan.breach_kg > 0
        assert 'name="back" value="T1"' in user.client.get(f"{user.day}/incident").text
        user.post("incident", **hidden_fields(confirm_page(user, now="05:10", back="T1")))
        assert user.version.plan.breach_kg == 0
        assert [entry.kind for entry in user.version.day.amendments] == ["truck_out", "withdrawal"]
        assert "Nothing has changed" in text_of(user.incident("05:10", back="T1"))
        user.restore(1)


def test_trip_1_can_be_at_the_dock_once_trip_2_is_due(open_desk, tmp_path):
    site = write_site(
        tmp_path,
        **fish({"C1": 100, "C3": 100}, {"P1": 200}),
        customers=rows("customers", C3={"preferred": "07:00"}),
        trucks=[{"truck_id": "T1", "capacity_kg": 100, "available_from": "05:00", "max_trips": 2}],
    )
    user = DeskUser(open_desk(site))
    user.plan()
    assert ticks(confirm_page(user, now="07:00")) == ["T1:1", "T1:2"]
    user.incident("07:00", not_left="T1:2")
    assert user.version.plan.commitments.departed_trips == (("T1", 1),)
    for _ in "once", "again":
        user.incident("07:00", not_left="T1:1")
        assert user.version.plan.commitments.departed_trips == ()
        assert user.version.plan.routes["departs_at"].min() == 420
        assert user.version.plan.breach_kg == 0


def test_every_contradicted_trip_is_listed_at_once_with_its_tick(open_desk, planned, set_clock):
    set_clock(f"{DATE} 05:55")
    user = DeskUser(open_desk(planned))
    page = user.post("phoned-in", kind="goods", seen_version=1, goods="Cá An Giang", arrives_at="06:30")
    for truck in "T1", "T2":
        assert f"What was phoned in: arrives_at rules out what left on {truck}" in text_of(page)

    page = user.post("incident", **hidden_fields(page), not_left="T1:1")
    assert (page.status_code, user.version.number, ticks(page, " checked")) == (400, 1, ["T1:1"])
    assert "left on T2" in text_of(page)
    assert "left on T1" not in text_of(page)
    user.post("incident", **hidden_fields(page), not_left=["T1:1", "T2:1"])
    assert user.version.plan.routes["departs_at"].min() >= 390


def test_the_terminal_lists_missing_rows_and_broken_rules_together_and_names_the_flags(planned):
    orders = [row for row in rows("orders") if row["customer_id"] != "C2"]
    write_site(planned.root, orders=orders, trucks=rows("trucks", T2={"capacity_kg": 100}))
    with pytest.raises(InputRefused) as refused:
        crossdock.replan(planned.root, DATE, "05:55", **QUICK)
    assert re.search(
        "(?s)T1 trip 1\n.*C2's order.*T2 trip 1\n.*capacity_kg.*--not-left T1:1 --not-left T2:1",
        str(refused.value),
    )
    crossdock.replan(planned.root, DATE, "05:55", not_left=["T1:1", "T2:1"], **QUICK)


def test_cancelling_an_order_that_has_left_says_what_to_do(open_desk, planned, set_clock):
    write_site(planned.root, settings=VIETNAMESE)
    set_clock(f"{DATE} 05:55")
    user = DeskUser(open_desk(planned))
    said = text_of(user.phone("order", customer="C1", quantity=0))
    assert "(C1) hủy 150 kg" in said
    assert "gọi tài xế chở số hàng đó về" in said
    assert ("orders.csv" in said, user.version.number) == (False, 1)


def test_tomorrow_notes_a_truck_that_was_out_only_if_it_uses_it(open_desk, tmp_path):
    spare = {"truck_id": "T3", "capacity_kg": 100, "available_from": "05:00", "fixed_cost": 900_000}
    for date in DATE, TOMORROW:
        site = write_site(tmp_path, date=date, trucks=[*rows("trucks"), spare], settings=VIETNAMESE)
    today, tomorrow = DeskUser(client := open_desk(site)), DeskUser(client, TOMORROW)
    today.phone("truck", truck="T1")
    today.plan()
    today.incident("05:00", out=["T2", "T3"])
    tomorrow.plan()
    noted = tomorrow.version
    assert cells(noted.plan.exceptions, "kind", "cause") == 2 * [("note", "truck_was_out")]
    assert [text[:24] for text in noted.plan.exceptions["message"]] == [
        f"Xe {truck} đã ngừng hoạt động" for truck in ("T1", "T2")
    ]

    today.incident("05:10", back=["T1", "T2"])
    assert not (site.plan(TOMORROW) / STALE_MARK).exists()
    tomorrow.plan()
    assert tomorrow.version.number == 1
    crossdock.plan(site.root, TOMORROW, seed=1, **QUICK)
    assert tomorrow.version.plan.exceptions.empty
    assert changed_inputs(noted.day, tomorrow.version.day) == []
