import datetime as dt

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

import crossdock
from flows.day.close import close_day
from schemas.errors import InputRefused
from tasks.history import QUESTIONS, ask
from tests.sites import rows
from tests.tasks.history.closed_days import FIRST, SECOND, plan
from tests.tasks.history.test_commands import run


def statement(site, customer=None, date=None):
    return ask(site, QUESTIONS["statement"], customer, start=date, end=date)


def test_a_closed_day_is_priced_by_what_was_kept_and_weighed(closed):
    table = crossdock.query(closed.root, "statement", start=FIRST, end=FIRST).fillna({"order_id": ""})
    columns = "plan_date customer_id order_id product_id ordered_kg received_kg closed amount penalty"
    assert " ".join(table.columns[:9]) == columns
    assert table.iloc[:, 1:9].to_numpy().tolist() == [
        ["C1", "007", "FISH", 50, 50, True, 2_500_000, 50 * 200],
        ["C1", "007", "SHRIMP", 100, 90, True, 91.5 * 180_000, 5 * 15_000],
        ["C2", "", "SHRIMP", 150, 150, True, 30_000_000, 0],
        ["C3", "", "FISH", 120, 120, True, 6_000_000, 0],
        ["C4", "", "FISH", 30, 0, True, 0, 0],
        ["C4", "", "SHRIMP", 50, 0, True, 0, 47.5 * 15_000],
    ]


def test_an_open_day_counts_as_planned_and_is_listed(closed):
    answer = statement(closed, "c4")
    assert [row[5:9] for row in answer.rows[2:]] == [(30, False, 1_200_000, 0), (50, False, 2_000_000, 0)]
    assert list(map(str, answer.notes)) == [f"Not closed, so as planned where nothing is recorded: {SECOND}."]
    assert answer.totals.rows == [("C4", "=1+1", 160, 80, 3_200_000, 712_500, False)]


def test_a_statement_is_for_a_group_or_a_name_too(closed):
    assert {row[1] for row in statement(closed, "chuoi bien").rows} == {"C1", "C4"}
    assert {row[1] for row in statement(closed, "sieu thi phu my").rows} == {"C2"}
    with pytest.raises(InputRefused, match="Did you mean C2"):
        statement(closed, "phu my")


def test_a_day_keeps_its_prices_and_groups_and_what_is_left_out_is_said(tmp_path):
    close_day(plan(tmp_path, products=rows("products"), customers=rows("customers")), FIRST)
    close_day(site := plan(tmp_path, SECOND), SECOND)
    own, group = statement(site, "C2"), statement(site, "Chuỗi Biển")
    assert [line["amount"] for line in own.records()] == [None, 30_000_000]
    assert "no price for SHRIMP" in str(own.notes[0])
    assert {row[0] for row in group.rows} == {SECOND}
    assert "left out: C1, C4" in str(group.notes[0])


def test_closing_as_planned_changes_no_penalty_and_the_change_cost_is_not_owed(tmp_path):
    orders = [{"customer_id": "C1", "product_id": "FISH", "quantity": 220}]
    site = plan(tmp_path, settings={"terms": {"change_cost": 100}}, orders=orders)
    assert statement(site).rows[0][5:9] == (200, False, 10_000_000, 9 * 15_000)
    close_day(site, FIRST)
    assert statement(site).rows[0][5:9] == (200, True, 10_000_000, 9 * 15_000)


def test_the_workbook_has_dates_numbers_and_text_that_stays_text(closed, tmp_path):
    run(closed, "history", "statement", "--customer", "Chuỗi Biển", "--out", tmp_path / "month.xlsx")
    lines, totals, notes = openpyxl.load_workbook(tmp_path / "month.xlsx")
    assert lines["A1"].value == "plan_date"
    first = (dt.datetime(2099, 1, 5), "C1", "007", "FISH", 50, 50, "yes", 2_500_000, 10_000)
    assert list(lines.values)[1][:9] == first
    assert (totals["B3"].value, totals["B3"].data_type) == ("=1+1", "s")
    assert str(SECOND) in notes["A2"].value
    run(closed, "history", "statement", "--from", "2100-01-01", "--out", tmp_path / "none.xlsx")
    assert openpyxl.load_workbook(tmp_path / "none.xlsx").active.max_row == 1


def test_each_drivers_cash(closed):
    assert [row[1:] for row in ask(closed, QUESTIONS["cash"], FIRST).rows] == [
        ("T1", "Tài", 2, 1_500_000, "C1, C2", True),
        ("T2", None, 2, 0, None, True),
    ]
    assert "is not closed" in run(closed, "history", "cash", SECOND).stderr
    assert "no plan" in run(closed, "history", "cash", "2099-02-01", status=2).stderr


def test_any_answer_reads_back_from_its_workbook(closed, tmp_path):
    text = "SELECT '<r>&</sheetData>' || chr(27) || '_x0041_' AS a, 'nan'::DOUBLE AS b, [1] AS c, 0.5 AS d"
    run(closed, "sql", text, "--out", out := tmp_path / "any.xlsx")
    sheet = CalamineWorkbook.from_path(out).get_sheet_by_index(0)
    assert sheet.to_python()[1] == ["<r>&</sheetData>\x1b_x0041_", "", "[1]", 0.5]
    assert openpyxl.load_workbook(out, read_only=True).active.max_row == 2
