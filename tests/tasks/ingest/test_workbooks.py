import datetime as dt

import odf.table
import odf.text
import pytest
import xlwt

from tasks import limits
from tests.files import ods, read, unreadable, xls, xlsx

ORDERS = ["customer_id", "product_id", "quantity"]
CALCEXT = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
any_workbook = pytest.mark.parametrize("save", [xlsx, xls, ods])


@any_workbook
def test_typed_cells(tmp_path, save):
    rows = [
        ["pallet_id", "product_id", "quantity", "arrives_at", "best_before"],
        [7, "007", 1.125, dt.datetime(2027, 1, 3, 22, 15), dt.date(2027, 3, 4)],
        [8, "NA", 1250, dt.timedelta(hours=25, minutes=30), 46450],
    ]
    assert read(tmp_path, "arrivals", save(data=rows))[rows[0]].to_numpy().tolist() == [
        ["7", "007", 1.125, -105, "2027-03-04"],
        ["8", "NA", 1250, 1530, "2027-03-04"],
    ]


def test_times_that_excel_holds_as_dates_or_fractions(tmp_path):
    def as_times(book):
        for cell in "B2", "B3":
            book.active[cell].number_format = "h:mm"

    rows = [["customer_id", "latest"], ["A", 25.5 / 24], ["B", 1], ["C", 0.25], ["D", dt.time(6, 30)]]
    assert read(tmp_path, "customers", xlsx(as_times, data=rows))["latest"].tolist() == [1530, 1440, 360, 390]


@any_workbook
def test_the_sheet_is_found_by_its_headers(tmp_path, save):
    book = save(notes=[["Call first"]], blank=[ORDERS], today=[[], ["", *ORDERS], ["", "A", "FISH", "x"]])
    assert "orders [today], row 3, column quantity" in unreadable(tmp_path, "orders", book)


def test_of_two_fitting_sheets_one_must_be_named_or_the_other_hidden(tmp_path):
    one, two = [ORDERS, ["A", "FISH", 1]], [ORDERS, ["A", "FISH", 2]]

    def hide(book):
        book["monday"].sheet_state = "hidden"
        book.active = 1

    assert "'monday', 'tuesday' all look like" in unreadable(
        tmp_path, "orders", xlsx(monday=one, tuesday=two)
    )
    assert read(tmp_path, "orders", xlsx(monday=one, Orders=two))["quantity"].tolist() == [2]
    assert read(tmp_path, "orders", xlsx(hide, monday=one, tuesday=two))["quantity"].tolist() == [2]


def test_a_sheet_of_another_table_is_passed_over(tmp_path):
    book = xlsx(one=[ORDERS, ["A", "FISH", 1]], two=[["customer_id", "name"], ["B", "Bếp"]])
    assert read(tmp_path, "customers", book)["customer_id"].tolist() == ["B"]


def ods_cell(text, **attributes):
    cell = odf.table.TableCell(**attributes)
    cell.addElement(odf.text.P(text=text))
    return cell


def test_error_cells_are_not_taken_for_blanks(tmp_path):
    header, row = [*ORDERS, "max"], ["A", "FISH", 1]
    error = ods_cell("#N/A", valuetype="string", stringvalue="")
    error.setAttrNS(CALCEXT, "value-type", "error")
    for book in (
        xlsx(data=[header, [*row, "#N/A"]]),
        xls(lambda book: book.get_sheet(0).row(1).set_cell_error(3, "#N/A!"), data=[header, row]),
        ods(data=[header, [*row, error]]),
        b"customer_id,product_id,quantity,max\nA,FISH,1,#N/A",
    ):
        assert "row 2, column max, '#N/A': This cell holds an Excel error" in unreadable(
            tmp_path, "orders", book
        )


def test_a_formula_without_its_result_is_not_taken_for_a_blank(tmp_path):
    book = xlsx(data=[[*ORDERS, "max"], ["A", "FISH", 1, "=C2*2"]])
    assert "saved without its result" in unreadable(tmp_path, "orders", book)


def test_percentages_are_read_as_shown(tmp_path):
    rows = [["customer_id", "min_pct"], ["A", 0.8]]
    percent = xlwt.easyxf(num_format_str="0%")
    for book in (
        xlsx(lambda book: setattr(book.active["B2"], "number_format", "0.0%"), data=rows),
        xls(lambda book: book.get_sheet(0).write(1, 1, 0.8, percent), data=rows),
        ods(data=[rows[0], ["A", ods_cell("80%", valuetype="percentage", value=0.8)]]),
    ):
        assert read(tmp_path, "contracts", book)["min_pct"].tolist() == [80]


def test_a_merged_cell_fills_its_rows_but_an_amount_is_not_doubled(tmp_path):
    rows = [ORDERS, ["A", "FISH", 1], [None, "CRAB", 2]]
    book = xlsx(lambda book: [book.active.merge_cells(cells) for cells in ("A2:A3", "C2:C3")], data=rows)
    orders = read(tmp_path, "orders", book)
    assert orders["customer_id"].tolist() == ["A", "A"]
    assert orders["quantity"].sum() == 1


def test_an_id_that_excel_rounded_is_refused(tmp_path):
    assert "rounded" in unreadable(tmp_path, "products", xlsx(data=[["product_id"], [893850597419400001]]))


@any_workbook
def test_a_workbook_cut_short_is_refused(tmp_path, save):
    assert "damaged" in unreadable(tmp_path, "orders", save(data=[ORDERS])[:900])


def test_a_stray_cell_far_away_is_refused_before_memory_is_spent(tmp_path):
    book = xlsx(lambda book: book.active.cell(1_000_000, 16_000, "x"), data=[ORDERS])
    assert "Ctrl+End" in unreadable(tmp_path, "orders", book)
    far_row = [odf.table.TableCell(numbercolumnsrepeated=16_000), "x"]
    book = ods(
        lambda book: book.spreadsheet.firstChild.lastChild.setAttribute("numberrowsrepeated", 1_000_000),
        data=[ORDERS, far_row],
    )
    assert "Ctrl+End" in unreadable(tmp_path, "orders", book)


def test_size_limits(tmp_path, monkeypatch):
    book = xlsx(data=[ORDERS, *[["A", "FISH", 1]] * 3])
    monkeypatch.setitem(limits.ROWS, "orders", 2)
    assert "too many rows: the limit for orders is 2" in unreadable(tmp_path, "orders", book)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", len(book))
    assert "The unpacked workbook is too large" in unreadable(tmp_path, "orders", book)
    monkeypatch.setattr(limits, "FILE_BYTES", len(book) - 1)
    assert "The file is too large" in unreadable(tmp_path, "orders", book)
