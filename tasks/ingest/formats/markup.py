"""Read web pages and Excel's 2003 XML, which many programs export under the name .xls."""

import datetime as dt
import re
from collections.abc import Iterator
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, ParseError, fromstring

from schemas.i18n import Phrase
from tasks.faults import Unreadable
from tasks.ingest.formats.cell_text import CellStyle, SheetDetails
from tasks.ingest.formats.css import Look, StyleSheet, look_of, names_of
from tasks.ingest.grid import Grid, MergedCells
from tasks.limits import check_cells
from tasks.vocabulary import UNCALCULATED

_START = re.compile(r"\s*<(\?xml|!doctype|!--|html|head|body|meta|style|table|div|\w*:?workbook)", re.I)
_SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
_NAMED_FORMATS = {"Percent": "0%", "Short Date": "", "Medium Date": "", "Long Date": ""}
_CUT_SHORT = Phrase(
    "The file is damaged or was cut short. Open it in Excel and save it as xlsx, or ask for it again."
)


def is_markup(text: str) -> bool:
    """Whether the text starts as HTML or XML does."""
    return bool(_START.match(text))


def read_markup(text: str) -> list[Grid]:
    """Read a web page as one sheet, or an XML workbook as its sheets."""
    try:
        if re.search(r"<(\w+:)?Workbook\b", text[:5000]):
            return list(_xml_sheets(fromstring(re.sub(r"^\s*<\?xml .*?\?>", "", text))))
        page = _HtmlTableParser()
        page.feed(text)
        page.close()
    except (ParseError, ValueError, AssertionError) as error:
        raise Unreadable(_CUT_SHORT) from error
    if page.open_tables:
        raise Unreadable(_CUT_SHORT)
    if not page.has_table:
        raise Unreadable(
            Phrase("This is a web page or XML with no table in it. Open it in Excel and save it as xlsx.")
        )
    return [page.sheet.grid("")]


class _SheetBuilder:
    """Builds a sheet cell by cell, leaving room for those that span several rows or columns."""

    def __init__(self) -> None:
        self.details = SheetDetails()
        self.rows: list[list[object]] = []
        self._width = 0

    def put(self, row: int, column: int, value: object, down: int = 1, across: int = 1) -> None:
        self._width = max(self._width, column + across)
        check_cells((row + down) * self._width)
        self.rows += [[] for _ in range(row + down - len(self.rows))]
        for cells in self.rows[row : row + down]:
            cells += [None] * (column + across - len(cells))
            cells[column : column + across] = [""] * across
        self.rows[row][column] = value
        if down * across > 1:
            self.details.formatting.merged.append(
                MergedCells(row, row + down - 1, column, column + across - 1)
            )

    def first_free(self, row: int, column: int) -> int:
        cells = self.rows[row] if row < len(self.rows) else []
        return next((place for place in range(column, len(cells)) if cells[place] is None), len(cells))

    def grid(self, name: str) -> Grid:
        values = [["" if cell is None else cell for cell in row] for row in self.rows]
        return Grid.of(self.details.rows(values), name, formatting=self.details.formatting)


class _HtmlTableParser(HTMLParser):
    """Reads a page's tables and the text between them into one sheet, as Excel does."""

    def __init__(self) -> None:
        super().__init__()
        self.sheet, self.open_tables, self.has_table = _SheetBuilder(), 0, False
        self._row, self._column = -1, 0
        self._in_cell = self._in_code = self._row_is_struck = False
        self._styles, self._open = StyleSheet(), dict[str, set[str]]()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        is_struck, is_hidden = self._look(tag, given)
        self._in_code = tag in ("style", "script", "title", "xml") or self._in_code
        if tag == "table":
            self.open_tables, self.has_table = self.open_tables + 1, True
        elif tag == "tr":
            self._row, self._column, self._in_cell, self._row_is_struck = self._row + 1, 0, False, is_struck
            if is_hidden:
                self.sheet.details.formatting.hidden_rows.add(self._row)
        elif tag in ("td", "th"):
            self._row = max(self._row, 0)
            self._column, self._in_cell = self.sheet.first_free(self._row, self._column), True
            down, across = (max(int(given.get(span) or 1), 1) for span in ("rowspan", "colspan"))
            self.sheet.put(self._row, self._column, "", down, across)
        elif tag in ("br", "p", "div") and self._in_cell:
            self.handle_data(" ")
        if self._in_cell and (is_struck or self._row_is_struck):
            self.sheet.details.formatting.struck.add((self._row, self._column))

    def _look(self, tag: str, attributes: dict[str, str]) -> Look:
        # End tags are optional, so a tag also ends the last one of its kind.
        self._close("td" if tag == "th" else tag)
        self._open["td" if tag == "th" else tag] = names_of(tag, attributes)
        own = Look(tag in ("s", "strike", "del"), "hidden" in attributes)
        looks = [own, look_of(attributes.get("style", "")), *self._styles.looks(list(self._open.values()))]
        return Look(*map(any, zip(*looks, strict=True)))

    def _close(self, tag: str) -> None:
        while tag in self._open:
            self._open.popitem()

    def handle_endtag(self, tag: str) -> None:
        self._close(tag)
        self.open_tables -= tag == "table" and self.open_tables > 0
        self._in_cell &= tag not in ("td", "th", "tr", "table")
        self._in_code &= tag not in ("style", "script", "title", "xml")

    def handle_data(self, data: str) -> None:
        if self._in_code:
            if "style" in self._open:
                self._styles.add(data)
            return
        if self._in_cell:
            cells = self.sheet.rows[self._row]
            cells[self._column] = re.sub(r"[ \t\n]+", " ", f"{cells[self._column]}{data}")
        elif data.strip():
            self._row += 1
            self.sheet.put(self._row, 0, " ".join(data.split()))


def _xml_sheets(book: Element) -> Iterator[Grid]:
    styles = {_attribute(style, "ID"): _xml_style(style) for style in book.iterfind("{*}Styles/{*}Style")}
    for worksheet in book.iterfind("{*}Worksheet"):
        sheet, row = _SheetBuilder(), -1
        sheet.details.formatting.is_hidden = "Hidden" in worksheet.findtext(
            "{*}WorksheetOptions/{*}Visible", ""
        )
        for line in worksheet.iterfind("{*}Table/{*}Row"):
            row, column = int(_attribute(line, "Index") or row + 2) - 1, 0
            if _attribute(line, "Hidden") == "1":
                sheet.details.formatting.hidden_rows.add(row)
            for cell in line.iterfind("{*}Cell"):
                column = int(_attribute(cell, "Index") or column + 1) - 1
                down, across = (int(_attribute(cell, span) or 0) + 1 for span in ("MergeDown", "MergeAcross"))
                if min(row, column, down - 1, across - 1) < 0:
                    raise Unreadable(_CUT_SHORT)
                sheet.put(row, column, _xml_value(cell), down, across)
                style = _attribute(cell, "StyleID") or _attribute(line, "StyleID")
                sheet.details.style(row, column, styles.get(style, CellStyle()))
                column += across
            row += int(_attribute(line, "Span") or 0)
        yield sheet.grid(_attribute(worksheet, "Name"))


def _xml_style(style: Element) -> CellStyle:
    code = "".join(_attribute(form, "Format") for form in style.iterfind("{*}NumberFormat"))
    is_struck = any(_attribute(font, "StrikeThrough") == "1" for font in style.iterfind("{*}Font"))
    return CellStyle(_NAMED_FORMATS.get(code, code), is_struck)


def _xml_value(cell: Element) -> object:
    data = cell.find("{*}Data")
    if data is None:
        return UNCALCULATED if _attribute(cell, "Formula") else ""
    text, kind = "".join(data.itertext()), _attribute(data, "Type")
    if kind == "DateTime" and text:
        return dt.datetime.fromisoformat(text).replace(tzinfo=None)
    return float(text) if kind == "Number" and text.strip() else text


def _attribute(element: Element, name: str) -> str:
    return element.get(f"{_SPREADSHEET}{name}") or element.get(name, "")
