"""What a record means for later versions of its day, and for the days after it."""

import datetime as dt

import pytest

from flows.day.close import close_day
from flows.day.edit import HandDraft
from flows.day.publish import publish_draft, restore_version
from flows.day.publish_edits import publish_by_hand
from flows.day.state import day_state
from schemas.amendments import OrderChange, PinChange, QuantityPin
from schemas.errors import InputRefused
from schemas.request import Replan
from tasks.edit import MoveStop
from tasks.store import STALE_MARK, load_version
from tests.flows.day.days import DATE, TRUCKS, plan, rounds, sql, write_day
from tests.flows.support import QUICK
from tests.sites import rows, write_site
from tests.tasks.planning import cells

NEXT = DATE + dt.timedelta(1)
CARRY = {"dock": {"carry_over": True}}


def shrimp(customer, packs, **more):
    return {"customer_id": customer, "product_id": "SHRIMP", "quantity": str(packs), "unit": "pack"} | more


def write_next(site, settings=None, **tables):
    arrivals = "pallet_id,product_id,quantity,unit,lot\nQ1,SHRIMP,36,pack,M1\nQ2,FISH,200,kg,M2"
    write_site(site.root, date=NEXT, settings=settings, trucks=TRUCKS, **{"arrivals": arrivals} | tables)


def is_stale(site):
    marks = {(site.plan(NEXT) / STALE_MARK).exists(), day_state(site, NEXT).condition == "stale"}
    assert len(marks) == 1
    return marks.pop()


def test_returns_rejoin_stock_under_their_pallet_and_are_not_doubled(tmp_path):
    site = write_site(
        tmp_path,
        date=DATE,
        settings=CARRY,
        arrivals=rows("arrivals", **{pallet: {"best_before": "2099-06-01"} for pallet in ("P1", "P2", "P3")}),
    )
    [pallet] = (
        plan(site).plan.loads.query("customer_id == 'C4' and product_id == 'SHRIMP'").to_dict("records")
    )
    close_day(site, DATE, [shrimp("C4", 0)])
    write_next(site, CARRY)
    carried = plan(site, NEXT).day.arrivals.query("pallet_id < 'Q'")
    assert cells(carried, "pallet_id", "lot", "best_before", "quantity") == [
        (pallet["pallet_id"], pallet["lot"], "2099-06-01", 5)
    ]
    write_next(
        site,
        CARRY,
        arrivals=[{name: pallet[name] for name in ("pallet_id", "product_id", "lot")} | {"quantity": 50}],
    )
    assert plan(site, NEXT).plan.balance["received_kg"].sum() == 50


def test_owed_cartons_get_the_next_days_spare_ones_without_carry_over(tmp_path):
    plan(site := write_day(tmp_path))
    close_day(
        site, DATE, [shrimp("C1", 7, goods="missing", owed="yes"), shrimp("C4", 2, goods="lost", owed="yes")]
    )
    write_next(site)
    version = plan(site, NEXT)
    got = version.plan.dispatch.query("product_id == 'SHRIMP'").set_index("customer_id")["packs"]
    assert got.to_dict() == {"C1": 13, "C2": 15, "C4": 8}
    assert (
        cells(version.day.orders.query("order_id != ''"), "order_id", "quantity")
        == [(f"OWED-{DATE}", 30)] * 2
    )
    assert cells(version.plan.exceptions.query("cause == 'owed'"), "kind", "customer_id") == [
        ("note", "C1"),
        ("note", "C4"),
    ]
    assert plan(site, NEXT).number == 1

    close_day(site, DATE, [shrimp("C1", 7, goods="missing")])
    assert is_stale(site)
    assert plan(site, NEXT).day.owed_orders.empty
    assert not is_stale(site)


def test_a_customer_with_no_stop_is_owed_goods_that_can_be_pinned_or_cancelled(tmp_path):
    plan(site := write_day(tmp_path, customers=rows("customers", C4={"max_truck_kg": 10})))
    close_day(site, DATE, [{"customer_id": "C4", "owed": "yes"}])
    assert sql(site, "SELECT sum(owed_kg) FROM actual_lines") == [[80]]
    write_next(site, orders="customer_id,product_id,quantity\nC1,FISH,200")
    changes = [
        PinChange(words="", quantities=(QuantityPin("C4", "SHRIMP", 20),)),
        OrderChange(customer_id="C4", product_id="FISH", quantity=0),
    ]
    dispatch = plan(site, NEXT, amendments=changes).plan.dispatch
    assert cells(dispatch.query("customer_id == 'C4'"), "product_id", "delivered_kg") == [("SHRIMP", 20)]


def test_only_a_record_that_changes_the_stock_makes_the_next_day_stale(tmp_path):
    plan(site := write_day(tmp_path, settings=CARRY))
    write_next(site, CARRY)
    plan(site, NEXT)
    for given, expected in (
        ([], False),
        ([shrimp("C4", 3, goods="lost", arrived_at="08:00")], False),
        ([shrimp("C4", 3)], True),
        ([], False),
    ):
        warnings = close_day(site, DATE, given).warnings
        assert is_stale(site) == any("is stale" in str(warning) for warning in warnings) == expected
        assert sql(site, "SELECT stale FROM plans") == [[False], [expected]]
    assert (day_state(site, DATE).condition, plan(site).number) == ("closed", 1)


def test_fair_turns_count_what_was_received(tmp_path):
    fair = {"terms": {"fair_days": 3}}
    plan(site := write_day(tmp_path, settings=fair))
    close_day(site, DATE, [shrimp("C1", 4, goods="missing")])
    write_next(site, fair, arrivals="pallet_id,product_id,quantity,unit\nQ1,SHRIMP,26,pack\nQ2,FISH,200,kg")
    version = plan(site, NEXT)
    assert cells(version.day.recent_fill.query("customer_id == 'C1'"), "filled_kg", "last_cut") == [
        (40, str(DATE))
    ]
    assert cells(version.plan.dispatch.query("customer_id == 'C1' and product_id == 'SHRIMP'"), "packs") == [
        (10,)
    ]


def test_a_supplier_found_short_after_the_trucks_have_left_is_recorded(tmp_path):
    plan(site := write_day(tmp_path))
    plan(site, replan=Replan(360))
    close_day(site, DATE, [shrimp("C2", 9, goods="missing")], so_far=True)
    assert plan(site, replan=Replan(400, ["T3"])).number == 3
    assert sql(site, "SELECT sum(missing_kg), sum(received_kg), sum(planned_kg) FROM deliveries") == [
        [60, 90, 500]
    ]


def test_a_recorded_trip_stays_though_it_is_not_yet_due(tmp_path):
    first = plan(site := write_day(tmp_path))
    truck = first.plan.stops.set_index("customer_id").loc["C1", "truck_id"]
    [other] = set(rounds(first.plan)) - {truck}
    close_day(site, DATE, [shrimp("C1", 8)], so_far=True)
    second = plan(site, replan=Replan(300, [other]))
    assert rounds(second.plan) == {truck: ["C1", "C2"], "T3": ["C3", "C4"]}
    assert second.plan.commitments.departed_trips == ((truck, 1),)
    with pytest.raises(InputRefused, match="is recorded"):
        plan(site, replan=Replan(360, not_left=[truck]))
    assert restore_version(site, DATE, 1).version.number == 3
    assert sql(site, "SELECT sum(received_kg), sum(planned_kg) FROM deliveries") == [[80, 500]]


def test_a_restore_or_a_draft_may_not_undo_what_is_recorded(tmp_path):
    plan(site := write_day(tmp_path))
    plan(site, replan=Replan(300, ["T1"]))
    pin = PinChange(words="", quantities=(QuantityPin("C1", "FISH", 20),))
    plan(site, draft="less", amendments=[pin])
    close_day(site, DATE)
    for attempt in lambda: restore_version(site, DATE, 1), lambda: publish_draft(site, DATE, "less"):
        with pytest.raises(InputRefused, match="is recorded for C1"):
            attempt()
    assert load_version(site, DATE).number == 2


def test_a_hand_edit_moves_only_what_is_not_recorded(tmp_path):
    plan(site := write_day(tmp_path))
    close_day(site, DATE, [shrimp("C1", 8)], so_far=True)
    published = load_version(site, DATE)
    with pytest.raises(InputRefused, match="left"):
        HandDraft(site, published).apply(MoveStop("C1", "T3", from_truck="T1", from_trip=1), QUICK)
    HandDraft(site, published).apply(MoveStop("C4", "T3", from_truck="T2", from_trip=1), QUICK)
    assert rounds(publish_by_hand(HandDraft(site, published)).version.plan)["T3"] == ["C4"]
    assert sql(site, "SELECT sum(received_kg), sum(planned_kg) FROM deliveries") == [[80, 500]]


def test_a_closed_day_gets_no_further_trip(tmp_path):
    orders = [line for line in rows("orders") if line["customer_id"] != "C4"]
    first = plan(site := write_day(tmp_path, orders=orders))
    close_day(site, DATE)
    second = plan(write_day(tmp_path))
    assert (second.number, second.plan.loads.equals(first.plan.loads)) == (2, True)
    assert sql(site, "SELECT received_kg FROM actual_lines WHERE customer_id = 'C4'") == [[0], [0]]


def test_goods_kept_beyond_the_plan_are_not_planned_again(tmp_path):
    exact, orders = (
        {"terms": {"max_pct": 100}},
        [line for line in rows("orders") if line["customer_id"] != "C4"],
    )
    plan(site := write_day(tmp_path, orders=orders, settings=exact))
    close_day(site, DATE, [shrimp("C1", 13)], so_far=True)
    dispatch = plan(write_day(tmp_path, settings=exact), replan=Replan(300)).plan.dispatch
    assert cells(dispatch.query("customer_id == 'C4' and product_id == 'SHRIMP'"), "packs") == [(2,)]
