import datetime as dt

import pytest

from tasks.balance.carry_over import with_leftovers
from tests.sites import DATE, read_day, rows
from tests.tasks.planning import cells, plan_day, plan_site, tiny_day

CARRY = {"dock": {"carry_over": True}}
FRESH = [{"pallet_id": "Q1", "product_id": "FISH", "quantity": 200, "best_before": "2027-12-01"}]


@pytest.fixture(scope="module")
def yesterday():
    """Leaves 80 kg of fish on P3, and all the shrimp: P1, which is on its last day, and P2."""
    return plan_site(
        orders="customer_id,product_id,quantity\nC1,FISH,100",
        arrivals=rows("arrivals", P1={"best_before": DATE.isoformat()}),
    )


def next_day(yesterday, **tables):
    tables = {"arrivals": FRESH, "settings": CARRY} | tables
    return with_leftovers(tiny_day(date=DATE + dt.timedelta(1), **tables), yesterday)


def test_leftovers_join_the_arrivals_with_their_lot_and_expiry(yesterday):
    day = next_day(yesterday)
    assert day.carried_from == (DATE, 1)
    assert cells(day.arrivals, "pallet_id", "quantity", "unit", "lot", "best_before") == [
        ("P1", 20, "pack", "L1", "2027-01-04"),
        ("P2", 10, "pack", "L2", "2027-06-01"),
        ("P3", 80, "kg", "L3", "2027-05-01"),
        ("Q1", 200, "kg", "", "2027-12-01"),
    ]


def test_a_carried_row_can_be_traced_to_its_file(tmp_path, yesterday):
    day = with_leftovers(read_day(tmp_path, arrivals=FRESH, settings=CARRY), yesterday)
    assert cells(day.origins["arrivals"], "file", "row")[2:] == [
        ("plans/2027-01-04/leftover.csv", 4),
        ("inbox/2027-01-04/arrivals.csv", 2),
    ]


def test_carried_goods_go_first_unless_they_have_expired(yesterday):
    plan = plan_day(next_day(yesterday)).plan
    assert cells(plan.leftover, "pallet_id", "quantity") == [("Q1", 40)]
    assert ("held", "expired", "P1") in cells(plan.exceptions, "kind", "cause", "pallet_id")


def test_nothing_is_carried_without_the_setting_or_an_earlier_plan(yesterday):
    for day in next_day(yesterday, settings={}), next_day(None):
        assert (list(day.arrivals["pallet_id"]), day.carried_from) == (["Q1"], None)


def test_a_plan_that_left_nothing_is_still_the_one_drawn_on():
    day = next_day(plan_site())
    assert (list(day.arrivals["pallet_id"]), day.carried_from) == (["Q1"], (DATE, 1))


def test_a_pallet_listed_again_counts_once_and_is_noted(yesterday):
    day = next_day(yesterday, arrivals="pallet_id,product_id,quantity,lot\nP3,FISH,75,L3")
    assert cells(day.arrivals, "pallet_id", "quantity") == [("P1", 20), ("P2", 10), ("P3", 75)]
    assert cells(day.remarks, "kind", "cause", "pallet_id", "kg") == [("note", "listed_again", "P3", 80)]


@pytest.mark.parametrize(
    ("products", "set_aside"),
    [
        ("FISH,", [("P1", 200), ("P2", 100)]),
        ("FISH,\nSHRIMP,", []),
        ("FISH,\nSHRIMP,5", []),
        ("FISH,25\nSHRIMP,20", [("P3", 5)]),
        ("FISH,\nSHRIMP,12", [("P1", 8), ("P2", 4)]),
        ("fish,\nshrimp,10", []),
    ],
)
def test_a_pallet_keeps_its_weight_and_what_makes_no_pack_is_set_aside(yesterday, products, set_aside):
    empty = {"orders": [], "arrivals": []}
    day = next_day(yesterday, products=f"product_id,pack_kg\n{products}", **empty)
    plan = plan_day(day).plan
    exceptions = plan.exceptions
    assert cells(exceptions[exceptions["kind"] == "bad_row"], "pallet_id", "kg") == set_aside
    assert plan.balance["received_kg"].sum() == 380 - sum(kg for _, kg in set_aside)


@pytest.mark.parametrize(("supplier", "listed"), [("cá an giang", [75]), ("Cá Cần Thơ", [80, 75])])
def test_another_suppliers_pallet_with_the_same_id_is_not_listed_again(yesterday, supplier, listed):
    day = next_day(
        yesterday, arrivals=f"pallet_id,product_id,quantity,lot,supplier\nP3,FISH,75,L3,{supplier}"
    )
    assert list(day.arrivals.query("pallet_id == 'P3'")["quantity"]) == listed


def test_a_hold_catches_goods_that_were_carried_over(yesterday):
    plan = plan_day(next_day(yesterday, holds=[{"lot": "L3"}])).plan
    assert ("held", "blocked", "P3", 80) in cells(plan.exceptions, "kind", "cause", "pallet_id", "kg")
    assert "P3" not in {*plan.loads["pallet_id"], *plan.leftover["pallet_id"]}
