"""The pure function from a day's files and its amendments to what is planned."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.amendments import (
    AMENDMENT,
    CustomerHours,
    LateGoods,
    OrderChange,
    PinChange,
    QuantityPin,
    StopPin,
    TruckOut,
    Withdrawal,
)
from schemas.i18n import Verbatim, encode_phrase
from tasks.amend import amend
from tasks.balance import balance
from tasks.changed_inputs import changed_inputs
from tests.sites import rows
from tests.tasks.planning import cells, fish, plan_day, tiny_day

WORDS = encode_phrase(Verbatim("An edit."))


def notes(day):
    return " ".join(day.remarks["message"])


def test_a_phoned_order_replaces_its_line_and_keeps_its_number_and_its_bounds_to_scale():
    orders = [
        {"customer_id": "C1", "product_id": "FISH", "quantity": 100, "max": 100, "order_id": "PO-7"},
        {"customer_id": "C1", "product_id": "FISH", "quantity": 10},
    ]
    changes = [
        OrderChange(customer_id="C1", product_id="FISH", quantity=50),
        OrderChange(customer_id="C2", product_id="SHRIMP", quantity=3, unit="pack"),
    ]
    day = amend(tiny_day(orders=orders), changes)
    assert cells(day.orders, "customer_id", "quantity", "order_id") == [("C1", 50, "PO-7"), ("C2", 3, "")]
    assert balance(day).lines["max_kg"][0] == 50


@pytest.mark.parametrize(("in_file", "is_noted"), [(100, False), (50, False), (70, True)])
def test_a_file_that_changes_a_phoned_order_again_gets_a_note_and_does_not_double_it(in_file, is_noted):
    change = OrderChange(customer_id="C1", product_id="FISH", quantity=50, was_kg=100)
    day = amend(tiny_day(**fish({"C1": in_file}, {"P1": 50})), [change])
    assert list(day.orders["quantity"]) == [50]
    assert ("The files now give 70 kg" in notes(day)) == is_noted


def test_only_the_delivery_that_is_late_moves():
    pallets = {
        "P1": {"quantity": 10, "supplier": "Biển Xanh", "arrives_at": "03:00"},
        "P2": {"quantity": 10, "supplier": "Biển Xanh", "arrives_at": "07:00"},
        "P3": {"quantity": 10, "supplier": "Other", "arrives_at": "07:00"},
    }
    day = amend(
        tiny_day(**fish({"C1": 30}, pallets)), [LateGoods(supplier="biển xanh", due=420, arrives_at=500)]
    )
    assert list(day.arrivals["arrives_at"]) == [180, 500, 420]


def test_other_hours_take_the_preferred_time_with_them():
    day = amend(tiny_day(), [CustomerHours(customer_id="C1", earliest=600, latest=660)])
    assert cells(day.customers, "earliest", "preferred", "latest")[0] == (600, 600, 660)
    assert day.customers[1:].equals(tiny_day().customers[1:])


def test_a_day_whose_trucks_are_all_out_still_has_a_plan():
    day = amend(tiny_day(), [TruckOut(truck_id=truck["truck_id"]) for truck in rows("trucks")])
    plan = plan_day(day).plan
    assert (len(plan.stops), plan.status) == (0, "attention")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (OrderChange(customer_id="C9", product_id="FISH", quantity=5), "not in the customers table"),
        (
            OrderChange(customer_id="C1", product_id="FISH", quantity=5, unit="pack"),
            "no longer comes in packs",
        ),
        (LateGoods(pallet_id="P9", arrives_at=400), "No such pallet"),
        (TruckOut(truck_id="T9"), "not in the trucks table"),
        (PinChange(words=WORDS, stops={"C1": (StopPin("T9"),)}), "pins of C1 to it have lapsed"),
        (PinChange(words=WORDS, quantities=(QuantityPin("C2", "FISH", 5),)), "not on order"),
    ],
)
def test_an_amendment_without_a_subject_lapses_with_a_note(change, words):
    day = amend(tiny_day(), [change])
    assert changed_inputs(tiny_day(), day) == ["amendments"]
    assert words in notes(day)


def test_an_amendment_lifts_a_files_pin_and_a_withdrawal_brings_it_back():
    filed = tiny_day(pins=[{"customer_id": "C1", "truck_id": "T2", "product_id": "FISH", "quantity": 50}])
    lift = PinChange(words=WORDS, stops={"C1": ()})
    assert cells(amend(filed, [lift]).pins, "truck_id", "quantity") == [("", 50)]
    assert amend(filed, [lift, Withdrawal(of=lift.amendment_id)]).pins.equals(filed.pins)


CUSTOMERS, TRUCKS = st.sampled_from(["C1", "C2", "C3", "C4"]), st.sampled_from(["T1", "T2"])
PIN_CHANGES = st.builds(
    PinChange,
    words=st.just(WORDS),
    stops=st.dictionaries(
        CUSTOMERS, st.tuples(st.builds(StopPin, TRUCKS, st.just(1), st.booleans())) | st.just(())
    ),
    order=st.dictionaries(TRUCKS, st.lists(st.tuples(CUSTOMERS, st.just(1)), unique=True).map(tuple)),
    quantities=st.tuples(st.builds(QuantityPin, CUSTOMERS, st.just("FISH"), st.none() | st.just(12.5))),
)


@settings(max_examples=25)
@given(st.lists(PIN_CHANGES, max_size=4))
def test_edits_one_by_one_give_what_their_stored_list_gives(changes):
    filed = one_by_one = tiny_day(pins=[{"customer_id": "C1", "truck_id": "T1", "trip": 1, "stop": 10}])
    for change in changes:
        one_by_one = amend(one_by_one, [change])
    stored = [AMENDMENT.validate_json(change.model_dump_json()) for change in changes]
    assert changed_inputs(one_by_one, amend(filed, stored)) == []
