"""What a person sees in a workbook is what is read, whichever program saved it."""

import datetime as dt
import io

import pytest
import xlsxwriter

from tasks.ingest.formats.cell_text import displayed_text
from tests import formatted_files as saved
from tests.files import omitted, parsed, read, table_of, unreadable, xlsx
from tests.formatted_files import WORKBOOKS, Sheet

ORDERS = ["customer_id", "product_id", "quantity"]


@pytest.mark.parametrize("save", [*WORKBOOKS, saved.html])
def test_hidden_and_struck_rows_are_left_out_and_merged_cells_fill_theirs(tmp_path, save):
    rows = [ORDERS, *table_of("C1|FISH|1; |FISH|2; C2|FISH|lots; C3|FISH|4")]
    orders = parsed(tmp_path, "orders", save(Sheet(rows, hidden=(3,), struck=(4,), merged=((1, 2, 0),))))
    assert orders.values[ORDERS].to_numpy().tolist() == [["C1", "FISH", 1], ["C1", "FISH", 2]]
    assert omitted(orders) == {"HIDDEN": [4], "STRUCK": [5]}


@pytest.mark.parametrize("save", WORKBOOKS)
def test_number_formats_that_change_the_meaning(tmp_path, save):
    rows = table_of("pallet_id|product_id|quantity|lot; 7|FISH|1.5|40127; 8|SHRIMP|4|9")
    formats = {(1, 0): "000", (1, 2): '0" tấn"', (1, 3): "000000", (2, 2): '0" thùng"'}
    arrivals = read(tmp_path, "arrivals", save(Sheet(rows, formats)))
    assert arrivals[["pallet_id", "quantity", "unit", "lot"]].to_numpy().tolist() == [
        ["007", 1500, "kg", "040127"],
        ["8", 4, "pack", "9"],
    ]
    whole = Sheet([["customer_id", "min_pct"], ["C1", 1]], {(1, 1): "0%"})
    assert read(tmp_path, "contracts", save(whole))["min_pct"].tolist() == [100]


@pytest.mark.parametrize("save", [saved.xlsx, saved.xls, saved.ods, saved.xml_2003])
def test_a_month_as_an_expiry_date_is_its_last_day(tmp_path, save):
    rows = [["pallet_id", "product_id", "quantity", "best_before"], ["P", "FISH", 1, dt.date(2027, 2, 1)]]
    assert (
        read(tmp_path, "arrivals", save(Sheet(rows, {(1, 3): "mm/yyyy"})))["best_before"][0] == "2027-02-28"
    )


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (7, '"KH"000', "KH007"),
        (12345, "00\\-00", "123-45"),
        (5, "#,##0\\ \\k\\g", "5 kg"),
        (5, 'General" khay"', "5 khay"),
        (18, '"-"0"°C"', "-18"),
        (1500, '0.0,"t"', "1500"),
        (1500, '#,##0\\ "₫";[Red]-#,##0', "1500"),
        (1500, '_-* #,##0_-;\\-* #,##0_-;_-* "-"_-', "1500"),
        (80, '0"%"', "80"),
        (80, "0.00E+00", "80"),
    ],
)
def test_what_a_format_shows(value, code, text):
    assert displayed_text(value, code) == text


@pytest.mark.parametrize(("save", "cell"), [(saved.prefixed_xlsx, "=1+1"), (saved.xlsb, "#N/A")])
def test_a_cell_without_a_value_is_never_a_blank(tmp_path, save, cell):
    told = unreadable(tmp_path, "orders", save(Sheet([[*ORDERS, "max"], ["C1", "FISH", 1, cell]])))
    assert "row 2, column max, '#N" in told


def written_by_a_program(write):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["pallet_id", "product_id", "quantity", "temperature_c"])
        sheet.write_row(1, 0, ["P1", "FISH", 5])
        write(book, sheet)
    return content.getvalue()


def test_a_result_of_0_that_was_never_calculated(tmp_path):
    blind = written_by_a_program(lambda _, sheet: sheet.write_formula(1, 2, "=2*3"))
    assert "saved without its result" in unreadable(tmp_path, "arrivals", blind)
    told = written_by_a_program(lambda _, sheet: sheet.write_formula(1, 2, "=2*3", None, 6))
    assert read(tmp_path, "arrivals", told)["quantity"].tolist() == [6]


def test_a_raised_zero_is_a_degree_sign(tmp_path):
    def write(book, sheet):
        sheet.write_rich_string(1, 3, "-2", book.add_format({"font_script": 1}), "0", "C")

    assert read(tmp_path, "arrivals", written_by_a_program(write))["temperature_c"].tolist() == [-2]


def test_a_row_struck_only_in_part_is_refused(tmp_path):
    def write(book, sheet):
        sheet.write(1, 2, 5, book.add_format({"font_strikeout": True}))

    assert "row 2: Part of this row is struck" in unreadable(
        tmp_path, "arrivals", written_by_a_program(write)
    )


def test_a_filter_on_a_list_of_customers_and_rows_folded_under_a_subtotal_hide_nothing(tmp_path):
    customers = parsed(tmp_path, "customers", saved.xlsx(Sheet([["customer_id"], ["A"], ["B"]], hidden=(1,))))
    assert (len(customers.values), "hidden rows were read" in str(customers.notes[0])) == (2, True)
    rows = [ORDERS, ["C1", "FISH", 1], ["Total", "", 1]]
    folded = xlsx(lambda book: book.active.row_dimensions.group(2, 2, hidden=True), data=rows)
    assert len(read(tmp_path, "orders", folded)) == 1


@pytest.mark.parametrize("save", [saved.html, saved.xml_2003])
def test_markup_that_was_cut_short_is_refused(tmp_path, save):
    assert "cut short" in unreadable(tmp_path, "orders", save(Sheet([ORDERS, ["C1", "FISH", 125]]))[:-28])
