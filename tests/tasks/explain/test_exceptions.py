import pytest

from tests.sites import rows
from tests.tasks.planning import cells, fish, plan_site

TWO = {"C1": 100, "C2": 100}
ONE_TRUCK = "truck_id,capacity_kg,available_from\nT1,{},05:00"
ROADS_BUT_TO_C2 = [leg for leg in rows("travel") if leg["to_id"] != "C2"]
SHRIMP = {"product_id": "SHRIMP"}

# Name: the day, its exceptions as kind, cause and kg, and words of the first message.
TROUBLES = {
    "deep shortage": (
        fish(TWO, {"P1": 150}),
        [("short", "supply", 5), ("short", "supply", 5)],
        ["Nhà hàng Biển Đông (C1) gets 75 kg of Cá basa (FISH)", "150 kg to give", "Find 10 kg more"],
    ),
    "shortage through a warm pallet": (
        fish({"C1": 100}, {"P1": 50, "P2": {"quantity": 50, "temperature_c": -4}}),
        [("short", "supply", 30), ("held", "temperature", 50)],
        ["another 50 kg is held"],
    ),
    "expired pallet": (
        fish(
            {"C1": 100},
            {"P1": 100, "P2": {"quantity": 9, "best_before": "2027-01-03", "supplier": "An Giang"}},
        ),
        [("held", "expired", 9)],
        ["Pallet P2 from An Giang", "2027-01-03"],
    ),
    "glut": (fish(TWO, {"P1": 300}), [("leftover", "no_demand", 60)], ["60 kg", "even at their maximums"]),
    "no orders": (
        {"orders": "customer_id,product_id,quantity"},
        [("leftover", "no_demand", 200), ("leftover", "no_demand", 300)],
        ["Nobody ordered it"],
    ),
    "no pallets": (
        fish({"C1": 100}, {}) | {"arrivals": "pallet_id,product_id,quantity"},
        [("short", "supply", 80)],
        ["0 kg to give"],
    ),
    "no road, in a glut": (
        fish(TWO, {"P1": 300})
        | {"travel": ROADS_BUT_TO_C2, "customers": rows("customers", C2={"lat": "", "lon": ""})},
        [("short", "no_road", 80), ("leftover", "no_road", 120), ("leftover", "no_demand", 60)],
        ["travel table"],
    ),
    "closed before a truck can come": (
        fish(TWO, {"P1": 200}) | {"customers": rows("customers", C2={"preferred": "", "latest": "05:15"})},
        [("short", "window", 80), ("leftover", "window", 80)],
        ["can be there is 05:20", "until 05:15"],
    ),
    "opens after every shift": (
        fish({"C1": 100}, {"P1": 100})
        | {"trucks": "truck_id,capacity_kg,available_from,available_until\nT1,500,03:00,04:30"},
        [("short", "window", 80), ("leftover", "window", 100)],
        ["between 05:00 and 09:00", "available_until"],
    ),
    "one truck cannot be in two places": (
        fish({"C1": 200, "C3": 100}, {"P1": 300})
        | {"trucks": ONE_TRUCK.format(900), "customers": "customer_id,latest\nC1,05:15\nC2,\nC3,05:15\nC4,"},
        [("short", "window", 80), ("leftover", "window", 60)],
        ["Agree wider hours"],
    ),
    "order larger than any truck": (
        fish({"C1": 500}, {"P1": 500}),
        [("short", "capacity", 50), ("leftover", "capacity", 150)],
        ["T1 is full with this customer's goods alone (350 kg)"],
    ),
    "too few trucks": (
        fish({"C1": 100, "C4": 100}, {"P1": 200}) | {"trucks": ONE_TRUCK.format(80)},
        [("short", "capacity", 80), ("leftover", "capacity", 120)],
        ["Add a truck"],
    ),
    "full truck, and the goods forced on others": (
        fish({"C1": 100, "C3": 400}, {"P1": 400})
        | {"trucks": "truck_id,capacity_kg,available_from\nT1,300,05:00\nT2,120,05:00"},
        [("short", "capacity", 20)],
        ["(C3) gets 300 kg"],
    ),
    "alley too narrow for any truck": (
        fish(TWO, {"P1": 120}) | {"customers": rows("customers", C2={"max_truck_kg": 200})},
        [("short", "truck_size", 80)],
        ["up to 200 kg"],
    ),
    "order too large for the trucks its alley admits": (
        fish({"C2": 340}, {"P1": 340}) | {"customers": rows("customers", C2={"max_truck_kg": 250})},
        [("short", "truck_size", 22), ("leftover", "truck_size", 90)],
        ["up to 250 kg"],
    ),
    "order smaller than a pack": (
        fish({"C1": SHRIMP | {"quantity": 5}}, {"P1": SHRIMP | {"quantity": 30}}),
        [("short", "pack_size", 4), ("leftover", "pack_size", 10), ("leftover", "no_demand", 20)],
        ["10 kg packs", "between 4 and 6 kg", "round_to_packs"],
    ),
    "pallet too late for anyone": (
        fish({"C1": 100}, {"P1": 60, "P2": {"quantity": 40, "arrives_at": "10:00"}}),
        [("short", "late_pallet", 20), ("leftover", "late_pallet", 40)],
        ["not ready until 10:00", "leave by 08:50"],
    ),
    "goods kept because it is cheaper": (
        fish(TWO, {"P1": 230}, leftover_cost=1000),
        [("note", "kept", 20)],
        ["1,000 per kg"],
    ),
    "legs missing from the travel table": (
        {"travel": ROADS_BUT_TO_C2},
        [("note", "estimated_travel", 0)],
        ["4 in all", "(C2)"],
    ),
    "no travel table at all": ({"travel": None}, [], []),
}


@pytest.mark.parametrize(("tables", "expected", "words"), TROUBLES.values(), ids=TROUBLES)
def test_each_trouble_gets_its_cause_and_figures(tables, expected, words):
    plan = plan_site(**tables).plan
    assert cells(plan.exceptions.fillna({"kg": 0}), "kind", "cause", "kg") == expected
    assert [word for word in words if word not in plan.exceptions["message"][0]] == []
    assert (plan.status == "ok") == all(kind == "note" for kind, _, _ in expected)


def test_messages_and_reasons_are_in_the_language_of_the_site():
    tables = fish({"C1": 100}, {"P1": 1500.5}) | {"settings": {"dock": {"language": "vi"}}}
    plan = plan_site(**tables).plan
    assert plan.exceptions["message"][0].startswith("Còn 1.380,5 kg Cá basa (FISH) nằm lại ở kho.")
    assert plan.dispatch["reason"][0].startswith("thừa hàng")
