import pandas as pd
import pytest

from tasks.balance import balance
from tests.sites import read_day, rows
from tests.tasks.planning import tiny_day

BOUNDS = ["min_kg", "low_kg", "high_kg", "max_kg"]


def only_line(order, *, terms=None, contracts=None):
    order = {"customer_id": "C1", "product_id": "FISH", "quantity": 100} | order
    day = tiny_day(orders=[order], contracts=contracts, settings={"terms": terms or {}})
    (line,) = balance(day).lines.to_dict("records")
    return line


@pytest.mark.parametrize(
    ("order", "terms", "contracts", "bounds"),
    [
        ({}, {}, None, [80, 95, 105, 120]),
        ({}, {"min_pct": 70}, None, [70, 95, 105, 120]),
        ({}, {"max_pct": 100}, None, [80, 95, 100, 100]),
        ({}, {"min_pct": 100}, None, [100, 100, 105, 120]),
        ({"low": 60}, {}, None, [60, 60, 105, 120]),
        ({"high": 150}, {}, None, [80, 95, 150, 150]),
        ({"min": 0}, {}, None, [0, 95, 105, 120]),
        ({}, {"min_pct": 70}, "customer_id,min_pct\nC1,50\nC2,10", [50, 95, 105, 120]),
        (
            {},
            {},
            "customer_id,product_id,min_pct,max_pct\nC1,,50,130\nC1,FISH,60,\nC1,SHRIMP,9,",
            [60, 95, 105, 130],
        ),
        ({"max": 101}, {}, "customer_id,high_pct,max_pct\nC1,125,130", [80, 95, 101, 101]),
        # A bound that gave way does not spring back when the one that pushed it is overruled.
        ({"max": 130}, {"max_pct": 100}, None, [80, 95, 100, 130]),
    ],
)
def test_the_most_specific_term_wins_and_inherited_ones_give_way(order, terms, contracts, bounds):
    line = only_line(order, terms=terms, contracts=contracts)
    assert [line[name] for name in BOUNDS] == pytest.approx(bounds)


def test_each_price_is_inherited_on_its_own_and_zero_is_a_price():
    line = only_line({"over_cost": 0}, contracts="customer_id,under_cost,over_cost\nC1,7,8")
    assert (line["under_cost"], line["over_cost"]) == (7, 0)


def test_rows_of_one_line_add_up_in_kg_at_their_highest_price():
    orders = """
        customer_id,product_id,quantity,unit,max,under_cost
        C1,SHRIMP,10,pack,11,20000
        C1,SHRIMP,50,kg,,
    """
    (line,) = balance(tiny_day(orders=orders)).lines.to_dict("records")
    assert (line["ordered_kg"], line["max_kg"], line["under_cost"]) == (150, 170, 20000)


@pytest.mark.parametrize(
    ("quantity", "round_to_packs", "limits"),
    [(15, True, [10, 20]), (15, False, [12, 18]), (25, True, [20, 30]), (45, True, [36, 54])],
)
def test_limits_widen_only_where_they_hold_no_whole_pack(quantity, round_to_packs, limits):
    order = {"product_id": "SHRIMP", "quantity": quantity}
    line = only_line(order, terms={"round_to_packs": round_to_packs})
    assert [line["min_kg"], line["max_kg"]] == limits


def test_held_pallets_count_as_received_but_not_as_supply():
    arrivals = rows(
        "arrivals",
        P1={"temperature_c": -14.9},
        P2={"temperature_c": -15, "best_before": "2027-01-04"},
        P3={"best_before": "2027-01-03"},
    )
    found = balance(tiny_day(arrivals=arrivals))
    assert list(found.pallets["held"]) == ["temperature", "", "expired"]
    assert found.products.drop(columns="pack_kg").to_numpy().tolist() == [
        ["FISH", 200, 200, 200, 0, 200, 0],
        ["SHRIMP", 300, 200, 300, 0, 200, 0],
    ]


def test_a_pallet_is_ready_after_handling_unless_it_is_already_there(tmp_path):
    arrivals = rows("arrivals", P1={"arrives_at": ""}, P2={"arrives_at": "23:00"})
    day = read_day(tmp_path, arrivals=arrivals, settings={"dock": {"handling_minutes": 20}})
    assert balance(day).pallets["ready_at"].tolist() == [pd.NA, -40, 260]


def test_without_orders_everything_is_surplus():
    found = balance(tiny_day(orders="customer_id,product_id,quantity"))
    assert found.lines.empty
    assert list(found.products["surplus_kg"]) == [200, 300]
