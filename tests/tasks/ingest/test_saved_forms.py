"""Rows that are filtered or struck through in less usual ways, and sound workbooks that look damaged."""

import io
import struct
import zipfile

import odf.style
import pytest
import xlrd
import xlsxwriter
import xlwt

from tests.files import ods, omitted, parsed, table_of, unreadable, xls, xlsx

ROWS = table_of("customer_id|product_id|quantity|Sales; C1|FISH|1|An; C2|FISH|2|Bỏ; C3|FISH|3|")


def customers(folder, content):
    return " ".join(parsed(folder, "orders", content).values["customer_id"])


def written(edit):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(ROWS):
            sheet.write_row(number, 0, row)
        edit(book, sheet)
    return saved.getvalue()


def rezipped(content, rename=str, change=bytes):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as book, zipfile.ZipFile(saved, "w") as copy:
        for name in book.namelist():
            copy.writestr(rename(name), change(book.read(name)))
    return saved.getvalue()


def xls_with(*records, edit=lambda sheet: None):
    """With further records at the end of the sheet, which xlwt has no way to write."""

    def add(book):
        sheet = book.get_sheet(0)
        edit(sheet)
        data = sheet.get_biff_data()
        more = b"".join(struct.pack("<HH", kind, len(body)) + body for kind, body in records)
        sheet.get_biff_data = lambda: data[:-4] + more + data[-4:]

    return xls(add, data=ROWS)


@pytest.mark.parametrize(
    ("group", "is_filtered", "is_collapsed", "left"),
    [
        ((1, 2, 3), True, False, "C1 C3"),
        ((1, 2, 3), False, False, "C1 C3"),
        ((2,), True, False, "C1 C3"),
        ((2,), True, True, "C1 C2 C3"),
        ((2,), False, False, "C1 C2 C3"),
    ],
)
def test_a_hidden_row_in_a_group_counts_only_if_it_is_folded(
    tmp_path, group, is_filtered, is_collapsed, left
):
    def edit(_, sheet):
        for row in 1, 2, 3:
            state = {"level": int(row in group), "hidden": row == 2, "collapsed": is_collapsed and row == 3}
            sheet.set_row(row, options=state)
        if is_filtered:
            sheet.autofilter("A1:D4")
            sheet.filter_column_list(0, ["C1", "C3"])

    def edit_xls(sheet):
        for row in group:
            sheet.row(row).level = 1
        sheet.row(2).hidden, sheet.row(3).collapse, sheet.outline_below = True, is_collapsed, True

    assert customers(tmp_path, written(edit)) == left
    assert customers(tmp_path, xls_with(*[(0x9B, b"")] * is_filtered, edit=edit_xls)) == left


def struck_when(**rule):
    def edit(book, sheet):
        sheet.conditional_format("A2:D99", rule | {"format": book.add_format({"font_strikeout": True})})

    return written(edit)


@pytest.mark.parametrize(
    ("formula", "left"),
    [
        ('$D2="bỏ"', "C1 C3"),
        ('$D2<>""', "C3"),
        ("AND($C2>1, NOT(ISBLANK($D2)))", "C1 C3"),
        ('ISNUMBER(SEARCH("B",$D2))', "C1 C3"),
        ("$D2=TRUE", "C1 C2 C3"),
    ],
)
def test_a_conditional_format_strikes_the_rows_that_meet_its_rule(tmp_path, formula, left):
    orders = parsed(tmp_path, "orders", struck_when(type="formula", criteria=f"={formula}"))
    assert (" ".join(orders.values["customer_id"]), orders.doubts) == (left, [])


def test_a_rule_about_a_cells_own_value_strikes_that_cell(tmp_path):
    assert "Part of this row" in unreadable(
        tmp_path, "orders", struck_when(type="cell", criteria="==", value=2)
    )


def test_a_conditional_format_of_an_ods_sheet(tmp_path):
    calc = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
    rule = (
        f'<c:conditional-format xmlns:c="{calc}" c:target-range-address="data.A2:data.D9"><c:condition '
        'c:apply-style-name="Gone" c:value="formula-is(OR([.$C2]=2;[.$C2]=3))" '
        'c:base-cell-address="data.A2"/></c:conditional-format></table:table>'
    )

    def add_style(book):
        style = odf.style.Style(name="Gone", family="table-cell")
        style.addElement(odf.style.TextProperties(textlinethroughstyle="solid"))
        book.styles.addElement(style)

    content = rezipped(
        ods(add_style, data=ROWS), change=lambda xml: xml.replace(b"</table:table>", rule.encode())
    )
    assert customers(tmp_path, content) == "C1"


def test_a_striking_rule_that_cannot_be_worked_out_is_a_doubt(tmp_path):
    font = struct.pack("<68xI16xI26x", 0x80, 0x1A)
    compiled = xls_with(
        (0x1B0, struct.pack("<2H4HH4H", 1, 0, 1, 9, 0, 3, 1, 1, 9, 0, 3)),
        (0x1B1, struct.pack("<BBHHIH", 2, 0, 2, 0, 1 << 26, 0) + font + b"\x1d\x01"),
    )
    for content in struck_when(type="formula", criteria="=COUNTIF($H:$H,$A2)>0"), compiled:
        orders = parsed(tmp_path, "orders", content)
        assert len(orders.values) == 3
        assert "conditional format" in str(orders.doubts)


def test_struck_letters_in_an_xls_cell(tmp_path):
    def edit(sheet):
        sheet.write_rich_text(2, 2, [("2", xlwt.easyfont("struck_out on")), ("5", xlwt.easyfont(""))])

    assert "Part of this row" in unreadable(tmp_path, "orders", xls_with(edit=edit))


@pytest.mark.parametrize(
    ("css", "row", "cell", "why"),
    [
        ("<!-- .xl65\n{color:red; text-decoration: line-through;} -->", "", "class=xl65", "STRUCK"),
        ("p, TR.gone > td {text-decoration-line: line-through}", 'class="odd gone"', "", "STRUCK"),
        ("table #r2 {display: none}", "id=r2", "", "HIDDEN"),
        (
            "@media print {.a {display: none}} .b td, td:hover {text-decoration: line-through}",
            "class=a",
            "",
            "",
        ),
    ],
)
def test_a_web_pages_style_sheet(tmp_path, css, row, cell, why):
    page = (
        f"<html><head><style>{css}</style></head><table><tr><th>customer_id<th>product_id<th>quantity"
        f"<tr {row}><td {cell}>C1<td {cell}>FISH<td {cell}>1<tr><td>C2<td>FISH<td>2</table>"
    )
    assert omitted(parsed(tmp_path, "orders", page)) == ({why: [2]} if why else {})


def test_backslashes_in_a_workbooks_zip(tmp_path):
    assert customers(tmp_path, rezipped(xlsx(data=ROWS), lambda name: name.replace("/", "\\"))) == "C1 C2 C3"


@pytest.mark.parametrize(
    ("number", "code"), [(84901234567, "[h]:mm"), (84901234567, "dd/mm/yyyy"), (-1e12, "d/m/yy")]
)
def test_a_number_too_large_for_its_date_format(tmp_path, number, code):
    def edit(book):
        book.active["D2"].value, book.active["D2"].number_format = number, code

    style = xlwt.easyxf(num_format_str=code)
    for content in xlsx(edit, data=ROWS), xls_with(edit=lambda sheet: sheet.write(1, 3, number, style)):
        assert customers(tmp_path, content) == "C1 C2 C3"


def test_an_xls_whose_streams_share_a_sector_as_phpexcel_writes_it(tmp_path):
    content = bytearray(xls(data=ROWS))
    root = 512 * (struct.unpack_from("<I", content, 48)[0] + 1)
    struct.pack_into("<II", content, root + 116, 0, 512)
    with pytest.raises(xlrd.compdoc.CompDocError, match="corruption"):
        xlrd.open_workbook(file_contents=bytes(content), logfile=io.StringIO())
    assert customers(tmp_path, bytes(content)) == "C1 C2 C3"
