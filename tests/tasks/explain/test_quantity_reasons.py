import pytest

from tests.sites import rows
from tests.tasks.planning import cells, fish, plan_site


def priced(column, *prices):
    return {f"C{number}": {"quantity": 100, column: price} for number, price in enumerate(prices, 1)}


def shrimp(kg):
    return {"product_id": "SHRIMP", "quantity": kg}


DAYS = {
    "as ordered": (fish({"C1": 100}, {"P1": 100}), [(100, "")]),
    "small shortage": (
        fish({"C1": 100, "C2": 100}, {"P1": 194}),
        [(97, "shortage shared within the free band")] * 2,
    ),
    "small surplus": (
        fish({"C1": 100, "C2": 100}, {"P1": 206}),
        [(103, "surplus shared within the free band")] * 2,
    ),
    "shortage at one price": (
        fish({"C1": 100, "C2": 100}, {"P1": 180}),
        [(90, "shortage, at the same penalty for all")] * 2,
    ),
    "shortage at three prices": (
        fish(priced("under_cost", 1, 2, 3), {"P1": 265}),
        [
            (80, "lowest shortage penalty"),
            (90, "shortage; orders with a lower penalty are at their minimum"),
            (95, "shortage shared within the free band"),
        ],
    ),
    "surplus at three prices": (
        fish(priced("over_cost", 1, 2, 3), {"P1": 335}),
        [
            (120, "lowest surplus penalty"),
            (110, "surplus; orders with a lower penalty are at their maximum"),
            (105, "surplus shared within the free band"),
        ],
    ),
    "whole packs": (
        fish({"C1": shrimp(47), "C2": shrimp(53)}, {"P1": shrimp(100)}),
        [(50, "whole packs")] * 2,
    ),
    "full truck": (
        fish({"C1": 360, "C3": 200}, {"P1": 560}),
        [(350, "truck T1 is full"), (210, "takes goods that other orders did not get")],
    ),
    "late pallet": (
        fish({"C1": 100}, {"P1": 90, "P2": {"quantity": 10, "arrives_at": "11:00"}}),
        [(90, "the goods are not ready until 11:00")],
    ),
    "not worth a stop": (
        fish({"C1": 100, "C4": {"quantity": 2, "min": 0, "under_cost": 1}}, {"P1": 102}),
        [
            (102, "takes goods that other orders did not get"),
            (0, "no stop was found that costs less than the shortage penalty"),
        ],
    ),
    "out of reach, with no minimum": (
        fish({"C1": 100, "C4": {"quantity": 2, "min": 0}}, {"P1": 100})
        | {"customers": rows("customers", C4={"preferred": "", "latest": "05:10"})},
        [(100, ""), (0, "no truck can arrive by 05:10")],
    ),
}


@pytest.mark.parametrize(("tables", "expected"), DAYS.values(), ids=DAYS)
def test_a_line_says_why_it_differs_from_its_order(tables, expected):
    dispatch = plan_site(**tables).plan.dispatch
    assert cells(dispatch.sort_values("customer_id"), "delivered_kg", "reason") == expected
