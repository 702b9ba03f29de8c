"""On the tiny site, C1 and C2 share T1, C3 and C4 share T2, and P1 and P2 hold the shrimp."""

from dataclasses import replace

import pytest

from flows.day.plan import make_plan
from schemas.options import PlanOptions
from schemas.plan import Commitments, Version
from schemas.request import PlanRequest
from tasks.actuals import (
    actual_lines,
    actual_picks,
    actual_stops,
    read_reported,
    resolve,
    three_costs,
    typed_rows,
)
from tasks.faults import FaultsFound
from tasks.ingest import ingest
from tasks.validate import validate
from tests.sites import DATE, rows, write_site


@pytest.fixture(scope="module")
def version(tmp_path_factory):
    """Two packs of P2 stay on the dock."""
    terms = {"terms": {"max_pct": 100}}
    site = write_site(
        tmp_path_factory.mktemp("site"), arrivals=rows("arrivals", P2={"quantity": 12}), settings=terms
    )
    day, options = validate(ingest(site, DATE)), PlanOptions(iterations=200)
    return Version(1, day, make_plan(day, PlanRequest(DATE, options)), options)


def row(customer, product="", quantity="", **cells):
    unit = "pack" if product == "SHRIMP" else ""
    return {"customer_id": customer, "product_id": product, "quantity": str(quantity), "unit": unit} | cells


def record(version, *given, so_far=False):
    return resolve(version, typed_rows(given, version.day), so_far=so_far)


def total(actuals, customer, column):
    return actuals.picks.loc[actuals.picks["customer_id"] == customer, column].sum()


def test_a_day_with_no_rows_went_as_planned(version):
    actuals = record(version)
    assert actuals.picks["received_kg"].tolist() == version.plan.loads["kg"].tolist()
    assert actuals.stops["made"].tolist() == [True] * 4
    assert actuals.stops["arrived_at"].isna().all()
    assert actuals.stock_digest is None
    assert three_costs(version, actuals) == three_costs(version) == (220_000, 0, 0)


def test_so_far_records_only_the_rows(version):
    actuals = record(version, row("c1", "shrimp", 10, unit="thùng"), so_far=True)
    picks = actual_picks(version.plan, actuals)
    assert set(picks[picks["recorded"]].set_index(["customer_id", "product_id"]).index) == {("C1", "SHRIMP")}
    assert picks["received_kg"].sum() == 500
    assert actual_stops(version.plan, actuals)["recorded"].tolist() == [True, False, False, False]


def test_a_shut_customer_returns_all_and_is_owed_it(version):
    actuals = record(version, row("C1", "", 0, owed="có", reason="Đóng cửa"))
    assert total(actuals, "C1", "returned_kg") == actuals.stock_changes["kg"].sum() == 150
    lines = actual_lines(version.plan, actuals)
    assert lines.loc[lines["owed_kg"] > 0, "owed_kg"].tolist() == [50, 100]
    assert three_costs(version, actuals).quantity == 150 * 0.95 * 15_000


def test_a_cut_falls_on_the_last_pick_unless_a_lot_is_named(version):
    shrimp = version.plan.loads.query("product_id == 'SHRIMP'")
    split = shrimp[shrimp.duplicated("customer_id", keep=False)]
    customer, packs = split["customer_id"].iloc[0], split["packs"].tolist()
    last = record(version, row(customer, "SHRIMP", sum(packs) - 1, goods="hỏng"))
    assert last.picks.query("lost_kg > 0")["lot"].tolist() == ["L2"]
    first = record(version, row(customer, "SHRIMP", packs[0] - 1, lot="l1", goods="missing"))
    assert first.picks.query("missing_kg > 0")["lot"].tolist() == ["L1"]
    assert last.stock_digest is first.stock_digest is None


def test_a_row_for_one_product_goes_before_the_row_for_its_stop(version):
    actuals = record(version, row("C1", "", 0), row("C1", "FISH", 20))
    assert total(actuals, "C1", "received_kg") == 20


def test_more_than_planned_comes_from_what_was_returned_or_left(version):
    actuals = record(version, row("C1", "SHRIMP", 15), row("C2", "SHRIMP", 12))
    assert total(actuals, "C1", "received_kg") == 200
    assert actuals.stock_changes.to_numpy().tolist() == [["P2", "SHRIMP", "L2", "Tôm Cà Mau", -20]]
    unordered = record(version, row("C3", "SHRIMP", 1)).picks.query("planned_kg == 0")
    assert unordered[["truck_id", "lot", "extra_kg"]].to_numpy().tolist() == [["T2", "L2", 10]]


def test_a_late_stop_has_its_time_cost_cash_and_weight(version):
    actuals = record(version, row("C2", "SHRIMP", arrived_at="7h10", cash="2.500.000", net_kg="148.7"))
    stop = actuals.stops.set_index("customer_id").loc["C2"]
    assert (stop["arrived_at"], stop["late_minutes"], stop["cash"]) == (430, 50, 2_500_000)
    assert total(actuals, "C2", "weighed_kg") == pytest.approx(148.7)
    assert three_costs(version, actuals) == (220_000, 10_000, 0)


def test_a_stranded_stop_got_nothing_unless_a_row_says_so(version):
    broken = Commitments(370, (("T1", 1), ("T2", 1)), {"T1": 370})
    stranded = replace(version, plan=replace(version.plan, commitments=broken))
    assert total(record(stranded), "C2", "returned_kg") == 150
    assert total(record(stranded, row("C2", goods="lost")), "C2", "lost_kg") == 150
    assert total(record(stranded, row("C2", arrived_at="08:00")), "C2", "received_kg") == 150
    assert actual_lines(stranded.plan, None)["received_kg"].sum() == 350


@pytest.mark.parametrize(
    ("given", "column", "words"),
    [
        ([row("C1", "SHRIMP", 13)], "quantity", "only 20 kg"),
        ([row("C1", "SHRIMP", -1)], "quantity", "from 0"),
        ([row("C1", "SHRIMP", 9.5)], "quantity", "opened pack"),
        ([row("C1", "FISH", 2, unit="pack")], "unit", "no pack_kg"),
        ([row("C1", "", 40)], "product_id", "which product"),
        ([row("C1", net_kg="40")], "product_id", "which product"),
        ([row("C1", "FISH", 0, net_kg="40")], "net_kg", "what the customer kept"),
        ([row("C11")], "customer_id", "Did you mean C1?"),
        ([row("C3", "SHRIMP", 0)], "product_id", "No such goods"),
        ([row("C1", truck_id="T2")], "truck_id", "on T1, trip 1"),
        ([row("C1", goods="eaten")], "goods", "Write returned"),
        ([row("C1", "FISH", 1), row("C1", "FISH", 2)], "quantity", "An earlier row"),
    ],
)
def test_what_cannot_be_is_refused_at_its_cell(version, given, column, words):
    with pytest.raises(FaultsFound) as refused:
        record(version, *given)
    assert [(fault.row, fault.column) for fault in refused.value.faults] == [(len(given), column)]
    assert words in str(refused.value)


@pytest.mark.parametrize(
    "text",
    [
        "customer_id,product_id,quantity,unit,goods,owed,arrived_at,reason\nC1,SHRIMP,7,pack,lost,yes,,hủy\n"
        "C2,,,,,,07:10,\nC3,,,,,,,\n",
        "Mã khách hàng;Mã hàng;Số lượng;Đơn vị tính;Phần còn lại;Giao bù;Giờ đến\nC1;SHRIMP;7;thùng;hỏng;x;\n"
        "C2;;;;;;7h10\nC3;;;;;;\n",
    ],
)
def test_a_file_is_read_as_any_input(version, tmp_path, text):
    (file := tmp_path / "happened.csv").write_text(text, "utf-8")
    actuals = resolve(version, read_reported(file, version.day), so_far=True)
    assert actuals.stops["customer_id"].tolist() == ["C1", "C2", "C3"]
    assert (actuals.picks["lost_kg"].sum(), actuals.stops["late_minutes"].sum()) == (30, 50)
    assert actuals.lines["owed"].sum() == 1


def test_what_a_file_holds_and_is_not_read_is_told(version, tmp_path):
    (file := tmp_path / "happened.csv").write_text("customer_id,goods,driver\nC1,lost,Ba\n", "utf-8")
    resolve(version, reported := read_reported(file, version.day))
    assert "these columns were not read: driver" in str(reported.notes[0])
    assert "all counts as received" in str(reported.notes[1])
