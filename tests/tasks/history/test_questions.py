import datetime as dt

import pandas as pd
import pytest

from schemas.errors import InputRefused
from tasks.history import query, totals
from tasks.history.answer import ask
from tasks.history.tracing import recall


def cells(table, columns):
    return table[columns.split()].to_numpy().tolist()


def picks(answer):
    return [(f"{pick['plan_date']:%d %b}", pick["customer_id"], pick["kg"]) for pick in answer.records()]


def test_costs_count_each_day_once(past):
    daily = query(past.root, "costs")
    assert list(daily["plan_date"]) == list(pd.to_datetime(["2027-01-04", "2027-01-05", "2027-02-01"]))
    assert cells(daily, "late_cost total_cost") == [[2000, 222_000], [0, 120_000], [0, 120_000]]
    monthly = query(str(past.root), "costs", by="month")
    assert cells(monthly, "month days total_cost") == [["2027-01", 2, 342_000], ["2027-02", 1, 120_000]]


@pytest.mark.parametrize(
    ("start", "end", "days"),
    [
        ("2027-01-05", None, [2]),
        (None, dt.date(2027, 1, 5), [2]),
        (pd.Timestamp("2027-02-01"), "2027-02-01", [1]),
        ("2028-01-01", None, []),
    ],
)
def test_a_range_includes_both_its_ends(past, start, end, days):
    assert list(query(past, "costs", by="all", start=start, end=end)["days"]) == days


def test_a_surplus_does_not_make_up_a_customers_fill_rate(past):
    daily = query(past, "customer", " c1 ")
    assert cells(daily, "ordered_kg delivered_kg fill_pct on_time_pct") == [
        [150, 150, 100, 100],
        [150, 110, 66.7, 100],
    ]
    assert cells(query(past, "customer", "C2", by="all"), "stops on_time_pct late_minutes") == [[1, 0, 5]]


def test_a_products_shortage(past):
    assert cells(query(past, "product", "shrimp"), "ordered_kg shortage_kg") == [[250, 0], [100, 50]]


def test_suppliers_are_charged_with_held_goods_and_not_again_with_carried_ones(past):
    assert cells(
        query(past, "suppliers"), "supplier pallets received_kg net_kg warm_kg expired_kg held_pct"
    ) == [
        ["Biển Xanh", 1, 120, 120, 0, 0, 0],
        ["CÁ AN GIANG", 3, 300, 301.5, 40, 0, 13.3],
        ["Tôm Cà Mau", 3, 330, 330, 0, 30, 9.1],
    ]


def test_truck_use_includes_idle_days(past):
    assert cells(query(past, "trucks"), "truck_id days days_used stops load_kg load_pct road_minutes") == [
        ["T1", 3, 3, 4, 530, 50.5, 55],
        ["T2", 3, 1, 2, 150, 60, 35],
    ]


def test_trends_agree_with_the_other_questions(past):
    first, second, _ = ask(past, totals.trends).records()
    assert (first["total"], first["stops"], first["late_stops"], first["on_time_stops"]) == (222_000, 4, 2, 2)
    assert (second["status"], second["filled_kg"], second["trucks_used"]) == ("attention", 100, 1)


def test_recall_follows_a_lot_into_the_next_day_and_names_customers_of_replaced_plans(past):
    answer = ask(past, recall, lot="l2")
    assert picks(answer) == [("04 Jan", "C2", 50), ("05 Jan", "C1", 50)]
    (note,) = map(str, answer.notes)
    assert "C4 on 2027-01-04" in note

    everything = ask(past, recall, lot="L2", all_versions=True)
    assert ("04 Jan", "C4", 50) in picks(everything)
    assert everything.notes == []


def test_recall_traces_every_use_of_a_pallet_id_and_says_so(past):
    answer = ask(past, recall, pallet="p1")
    assert picks(answer) == [("04 Jan", "C1", 100), ("04 Jan", "C2", 100), ("01 Feb", "C3", 120)]
    assert "different goods on 2 dates" in str(answer.notes[0])
    assert picks(ask(past, recall, lot="L7")) == [("01 Feb", "C3", 120)]
    assert picks(ask(past, recall, pallet="P1", lot="L7")) == picks(answer)
    assert "outside the date range, and not listed: 2" in str(
        ask(past, recall, pallet="P1", start="2027-02-01").notes[0]
    )


def test_recall_finds_a_pallet_with_no_lot_and_goods_that_never_left(past):
    assert cells(query(past, "recall", pallet="P6"), "customer_id supplier kg") == [["C1", "CÁ AN GIANG", 60]]
    with pytest.warns(UserWarning, match="40 kg of FISH on pallet P4 stayed at the dock on 2027-01-05"):
        assert query(past, "recall", lot="L4").empty


def test_a_difference_gives_the_cause_and_the_effect(past):
    assert list(query(past, "versions", "2027-01-04")["total_cost"]) == [220_000, 222_000]
    differences = query(past, "diff", "2027-01-04").to_numpy().tolist()
    for expected in (
        ["summary", "totals", "total_cost", "220000", "222000"],
        ["orders", "C4 / SHRIMP", "(removed)", "quantity 5, unit pack", ""],
        ["stops", "C2", "delivers_at", "06:20", "06:25"],
        ["loads", "C4 / SHRIMP / P2 / L2 / Tôm Cà Mau", "(removed)", "kg 50", ""],
    ):
        assert expected in differences
    assert not [row for row in differences if row[1].startswith("C1")]
    assert "(added)" in list(query(past, "diff", "2027-01-04", 2, 1)["column"])


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (["customer", "bien dong"], {}, r"Did you mean C1 \(Nhà hàng Biển Đông\)"),
        (["product", "SHIRMP"], {}, "Did you mean SHRIMP"),
        (["recall"], {"lot": "' OR 1=1 --"}, "has no lot"),
        (["recall"], {}, "Name the goods"),
        (["costs"], {"start": "2027-02-01", "end": "2027-01-01"}, "Swap the two dates"),
        (["costs"], {"start": "4/1/2027"}, "year-month-day"),
        (["costs"], {"by": "week"}, "day, month, all"),
        (["diff", "2027-01-04", 3], {}, "no version 3. It has: 1, 2"),
        (["diff", "2027-01-06"], {}, "no plan for 2027-01-06"),
        (["cost"], {}, "Ask one of: costs"),
    ],
)
def test_a_question_that_cannot_be_answered_is_refused_with_a_remedy(past, arguments, options, message):
    with pytest.raises(InputRefused, match=message):
        query(past, *arguments, **options)
