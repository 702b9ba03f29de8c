"""The causes that the rules of load and time add, each with its remedy in both languages."""

from dataclasses import replace

import pytest

from schemas.columns import frame
from schemas.outputs import EXCEPTIONS
from tasks.balance import balance
from tasks.explain import explain
from tests.sites import rows
from tests.tasks.planning import cells, fish, plan_site

ONE = fish({"C1": 100}, {"P1": 100})
SHRIMP = {"product_id": "SHRIMP"}
BAN = {"place": "CITY", "from": "04:00", "until": "10:00", "trucks": "light", "reason": "Truck ban"}


def fleet(count, **own):
    return [
        {"truck_id": f"T{n + 1}", "capacity_kg": 1000, "available_from": "05:00"} | own for n in range(count)
    ]


def weighing(net_kg):
    tables = fish({"C1": SHRIMP | {"quantity": 100}}, {"P1": SHRIMP | {"quantity": 100, "net_kg": net_kg}})
    return tables | {"trucks": fleet(1, capacity_kg=100)}


# Name: the day, its exceptions, and words of the first message in English and in either language.
TROUBLES = {
    "volume": (
        ONE
        | {"products": rows("products", FISH={"pack_volume": 0.1}), "trucks": fleet(1, capacity_volume=5)},
        [("short", "volume", 30), ("leftover", "volume", 50)],
        "T1 is full by volume, with 5 of 5.",
        ["T1", "max_trips"],
    ),
    "tags": (
        ONE | {"customers": rows("customers", C1={"needs_tags": "tail-lift"})},
        [("short", "tags", 80), ("leftover", "tags", 100)],
        "Add such a truck",
        ["tail-lift", "needs_tags"],
    ),
    "shelf life": (
        fish({"C1": 100}, {"P1": {"quantity": 70, "best_before": "2027-03-04"}, "P2": 30}, min_shelf_days=60),
        [("short", "shelf_life", 50), ("leftover", "shelf_life", 70)],
        "keep until 2027-03-05 (60 days)",
        ["60", "min_shelf_days"],
    ),
    "hold": (
        fish({"C1": 100}, {"P1": 100, "P2": 40}) | {"holds": [{"pallet_id": "p2", "reason": "Recall"}]},
        [("held", "blocked", 40)],
        "delete that row",
        ["P2", "(Recall)", "holds"],
    ),
    "the longer of two closures": (
        ONE
        | {
            "customers": rows("customers", C1={"zone": "CITY"}),
            "trucks": fleet(1, tags="light"),
            "closures": [{"place": "C1", "from": "06:00", "until": "06:30"}, BAN],
        },
        [("short", "closed", 80), ("leftover", "closed", 100)],
        "CITY is closed to trucks tagged light from 04:00 to 10:00 (Truck ban)",
        ["CITY", "light", "04:00", "Truck ban", "closures"],
    ),
    "one door for two trucks": (
        fish({"C1": 100, "C3": 50}, {"P1": {"quantity": 150, "arrives_at": "05:00"}})
        | {
            "customers": "customer_id,latest\nC1,05:40\nC2,\nC3,05:40\nC4,",
            "settings": {"dock": {"doors": 1, "loading_minutes": 20}, "terms": {"max_pct": 100}},
        },
        [("short", "doors", 40), ("leftover", "doors", 50)],
        "must leave by 05:30, and no door is free to load it after 05:00",
        ["05:30", "loading_minutes"],
    ),
    "a split would help": (
        fish({"C1": 2500}, {"P1": 2500}) | {"trucks": fleet(3)},
        [("short", "capacity", 1000), ("leftover", "capacity", 1500)],
        "Another trip could bring more, if this customer's max_stops were 2.",
        ["max_stops"],
    ),
    "overweight": (weighing(100.1), [("note", "overweight", 0.1)], "0.1 kg above", ["net_kg", "capacity_kg"]),
}


def in_vietnamese(version):
    settings, plan = version.day.settings, version.plan
    settings = settings.model_copy(update={"dock": settings.dock.model_copy(update={"language": "vi"})})
    day = replace(version.day, settings=settings)
    unexplained = replace(plan, exceptions=frame(EXCEPTIONS), dispatch=plan.dispatch.assign(reason=""))
    return explain(day, balance(day), unexplained)


@pytest.mark.parametrize(("tables", "expected", "english", "named"), TROUBLES.values(), ids=TROUBLES)
def test_each_rule_gives_its_cause_and_remedy(tables, expected, english, named):
    version = plan_site(**tables)
    assert cells(version.plan.exceptions, "kind", "cause", "kg") == expected
    message, translated = (plan.exceptions["message"][0] for plan in (version.plan, in_vietnamese(version)))
    assert english in message
    assert english not in translated
    assert [word for word in named if word not in message or word not in translated] == []


def test_an_excess_of_a_few_grams_gets_no_note():
    assert plan_site(**weighing(100.099)).plan.exceptions.empty


def test_the_earliest_date_that_a_line_may_take_goes_first():
    dates = {"P1": "", "P2": "2027-06-01", "P3": "2027-03-05", "P4": "2027-03-04"}
    pallets = {pallet: {"quantity": 60, "best_before": date} for pallet, date in dates.items()}
    tables = fish({"C1": 100, "C2": 50}, pallets, max_pct=100)
    plan = plan_site(**tables, contracts=[{"customer_id": "C1", "min_shelf_days": 60}]).plan
    picks = sorted(cells(plan.loads, "customer_id", "pallet_id", "kg"))
    assert picks == [("C1", "P2", 40), ("C1", "P3", 60), ("C2", "P4", 50)]
