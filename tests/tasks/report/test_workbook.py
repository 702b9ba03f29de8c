import datetime as dt
import io

import openpyxl
import pytest

from schemas.outputs import OUTPUT_TABLES
from tasks.report import messages_to_customers
from tasks.report.workbook import plan_workbook
from tests.tasks.report.plans import FORMULA, MARKUP, MOVED, ROWS, changed, idle_version, troubled_version

READABLE = [
    "Trips",
    "Timetable",
    "Orders",
    "Loading list",
    "Surplus and shortage",
    "Needs a person",
    "Messages",
]


@pytest.fixture(scope="module")
def book(troubled):
    return openpyxl.load_workbook(io.BytesIO(plan_workbook(troubled, MOVED, messages_to_customers(troubled))))


def column(sheet, name):
    return next(cells[1:] for cells in sheet.columns if cells[0].value == name)


def test_every_table_has_a_sheet_with_a_frozen_header_and_filters(book):
    assert book.sheetnames == ["summary", *OUTPUT_TABLES, "changes", *READABLE]
    for name, schema in OUTPUT_TABLES.items():
        sheet = book[name]
        assert [cell.value for cell in sheet[1]] == list(schema.columns)
        assert sheet.max_row == len(ROWS[name]) + 1
        assert sheet.freeze_panes == "A2"
        assert sheet.auto_filter.ref == sheet.dimensions


def test_numbers_times_and_dates_are_real_cells(book):
    weights = column(book["routes"], "load_kg")
    assert [cell.value for cell in weights] == [150, 130, 200.25]
    assert weights[0].number_format == "#,##0.00"
    assert column(book["stops"], "delivers_at")[1].value == dt.timedelta(hours=25, minutes=30)
    assert column(book["leftover"], "best_before")[0].value == dt.datetime(2027, 5, 1)
    assert [cell.value for cell in column(book["dispatch"], "packs")[:2]] == [None, 10]
    assert dict(book["summary"].values)["total_cost"] == 428_500.5


def test_text_stays_text(book):
    cells = [
        *column(book["stops"], "customer_name")[:2],
        *column(book["leftover"], "lot"),
        *column(book["leftover"], "supplier"),
    ]
    assert [cell.value for cell in cells] == [MARKUP, FORMULA, "007", "<r>Cá & Co</r>"]
    assert {cell.data_type for cell in cells} == {"s"}


def test_columns_are_as_wide_as_their_text(book):
    assert book["exceptions"].column_dimensions["G"].width > len("Nobody can take more fish.")


def test_a_day_with_no_trips_has_headers_only(tmp_path, drawn):
    book = openpyxl.load_workbook(drawn(idle_version(tmp_path)) / "plan.xlsx")
    assert book.sheetnames == ["summary", *OUTPUT_TABLES, *READABLE]
    assert {book[name].max_row for name in OUTPUT_TABLES} == {1}


def test_volumes_doors_breaks_and_best_before_are_real_cells(ruled, drawn):
    book = openpyxl.load_workbook(drawn(ruled) / "plan.xlsx")

    def values(sheet, name):
        return [cell.value for cell in column(book[sheet], name)]

    assert values("routes", "load_volume") == [2.5, 0.5, 1.25]
    assert values("routes", "capacity_volume") == [2.5, 2.5, None]
    assert values("routes", "hours_cost") == [3000, 2000, 4000]
    assert values("routes", "door") == [1, 1, 2]
    assert values("routes", "loads_at")[0] == dt.timedelta(minutes=330)
    assert values("routes", "break_at")[:2] == [dt.timedelta(minutes=385), None]
    assert values("stops", "service_minutes") == [12, 10, 10, 12]
    assert values("loads", "best_before")[:2] == [None, dt.datetime(2027, 3, 1)]
    assert dict(book["summary"].values)["hours_cost"] == 9000


@pytest.mark.slow
def test_readable_sheets_have_names_and_headings_in_the_sites_language(tmp_path, drawn):
    version = troubled_version(tmp_path, settings={"dock": {"language": "vi"}}, C2={"phone": "0000000002"})
    book = openpyxl.load_workbook(drawn(version) / "plan.xlsx")
    title, headings, *stops = book["Lịch giao hàng"].values
    assert title[0] == "Kho Bình Điền · Thứ Hai, 04/01/2027 · phiên bản 2"
    night = dict(zip(headings, stops[1], strict=True))
    assert [night[heading] for heading in ("Khách hàng", "Điện thoại")] == [FORMULA, "0000000002"]
    assert night["Giờ"] == dt.timedelta(hours=25, minutes=30)
    assert [stop[-1] for stop in stops] == [None, None, None, "Bị kẹt"]
    assert list(book["Đơn hàng"].values)[4][3:9] == ("SHRIMP", "Tôm sú", 150, 130, -20, 13)
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


def test_a_leftover_pallet_that_is_still_to_come_has_its_date_and_time(troubled, drawn):
    book = openpyxl.load_workbook(drawn(changed(troubled, "leftover", arrives_at=1800)) / "plan.xlsx")
    assert column(book["leftover"], "arrives_at")[0].value == dt.datetime(2027, 1, 5, 6)
