"""Read what calamine leaves out of an ods sheet: formats, errors, and merged, hidden or struck cells."""

import re
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from tasks.ingest.formats.cell_text import CellStyle, SheetDetails
from tasks.ingest.formats.conditions import StrikingRule, cell_range
from tasks.ingest.grid import MergedCells
from tasks.limits import check_cells
from tasks.vocabulary import UNCALCULATED

_OFFICE, _TABLE, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "datastyle")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_CALC_TYPE = f"{_CALC}value-type"
_SHEET_NAME = re.compile(r"\$?('[^']*'|[^ :.']+)?\.")
_DATE_PARTS = {f"{_NUMBER}day": "d", f"{_NUMBER}month": "m", f"{_NUMBER}year": "y"}
_MOST_COLUMNS = 16_384


def ods_details(book: ZipFile) -> dict[str, SheetDetails]:
    """Read the details of each sheet, by its name."""
    reader = _OdsParser()
    for part in "styles.xml", "content.xml":
        if part in book.namelist():
            with book.open(part) as xml:
                for event, element in iterparse(xml, ("start", "end")):
                    if element.tag == f"{_TABLE}table-row-group":
                        reader.groups += 1 if event == "start" else -1
                    elif event == "end":
                        reader.read(element)
    return reader.by_sheet


class _OdsParser:
    def __init__(self) -> None:
        self.by_sheet: dict[str, SheetDetails] = {}
        self.groups = 0
        self._formats: dict[str, str] = {}
        self._styles: dict[str, CellStyle] = {}
        self._earlier_cells = 0
        self._start_sheet()

    def _start_sheet(self) -> None:
        self._details, self._row, self._height, self._width = SheetDetails(), 0, 0, 0
        self._column_styles: list[str] = []

    def read(self, element: Element) -> None:
        if element.tag == f"{_TABLE}table-row":
            self._read_row(element)
            element.clear()
        elif element.tag == f"{_TABLE}table-column":
            repeats = min(_count(element, "columns-repeated"), _MOST_COLUMNS - len(self._column_styles))
            self._column_styles += [element.get(f"{_TABLE}default-cell-style-name", "")] * repeats
        elif element.tag == f"{_TABLE}table":
            self.by_sheet[element.get(f"{_TABLE}name", "")] = self._details
            # Calamine loads all the sheets at once.
            self._earlier_cells += self._height * self._width
            self._start_sheet()
        elif element.tag in (f"{_NUMBER}number-style", f"{_NUMBER}date-style"):
            # A style with a map is for negative numbers, and names the one for the others.
            mapped = element.find(f"{_STYLE}map")
            self._formats[element.get(f"{_STYLE}name", "")] = (
                "".join(_format_code(element))
                if mapped is None
                else self._formats.get(mapped.get(f"{_STYLE}apply-style-name", ""), "")
            )
        elif element.tag == f"{_STYLE}style":
            for name in filter(None, (element.get(f"{_STYLE}name"), element.get(f"{_STYLE}display-name"))):
                self._styles[name] = self._style(element)
        elif element.tag == f"{_CALC}conditional-format":
            self._read_conditions(element)

    def _read_conditions(self, element: Element) -> None:
        references = _SHEET_NAME.sub("", element.get(f"{_CALC}target-range-address", "")).split()
        for condition in element if references else ():
            if self._styles.get(condition.get(f"{_CALC}apply-style-name", ""), CellStyle()).is_struck:
                corner = references[0].partition(":")[0]
                formula = re.sub(r"\[\.([$\w]+)\]", r"\1", condition.get(f"{_CALC}value", ""))
                formula = re.sub(r';(?=([^"]*"[^"]*")*[^"]*$)', ",", formula)
                formula = formula.removeprefix("formula-is") if formula[:1].isalpha() else corner + formula
                is_for_corner = (
                    _SHEET_NAME.sub("", condition.get(f"{_CALC}base-cell-address", corner)) == corner
                )
                self._details.rules.append(
                    StrikingRule(list(map(cell_range, references)), formula * is_for_corner)
                )

    def _style(self, element: Element) -> CellStyle:
        parent = self._styles.get(element.get(f"{_STYLE}parent-style-name", ""), CellStyle())
        lines = [line for part in element if (line := part.get(f"{_STYLE}text-line-through-style"))]
        return CellStyle(
            self._formats.get(element.get(f"{_STYLE}data-style-name", ""), parent.number_format),
            lines[0] != "none" if lines else parent.is_struck,
        )

    def _read_row(self, element: Element) -> None:
        rows, column = range(self._row, self._row + _count(element, "rows-repeated")), 0
        self._row = rows.stop
        for cell in element:
            columns = range(column, column + _count(cell, "columns-repeated"))
            column = columns.stop
            if cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula") or len(cell):
                self._height, self._width = rows.stop, max(self._width, column)
                check_cells(self._earlier_cells + self._height * self._width)
                for place in product(rows, columns):
                    self._read_cell(cell, *place)
        visibility = element.get(f"{_TABLE}visibility")
        is_hidden = visibility == "filter" or (visibility == "collapse" and not self.groups)
        if is_hidden and self._height == rows.stop:
            self._details.formatting.hidden_rows.update(rows)

    def _read_cell(self, cell: Element, row: int, column: int) -> None:
        details, kind = self._details, cell.get(f"{_OFFICE}value-type")
        name = cell.get(f"{_TABLE}style-name") or "".join(self._column_styles[column : column + 1])
        style = self._styles.get(name, CellStyle())
        if any(self._styles.get(span, CellStyle()).is_struck for span in _span_styles(cell)):
            style = style._replace(is_struck=True)
        details.style(row, column, style._replace(number_format="0%") if kind == "percentage" else style)
        has_value = any(name.startswith(_OFFICE) and name.endswith("value") for name in cell.attrib)
        if cell.get(_CALC_TYPE) == "error":
            details.show(row, column, cell.findtext("{*}p") or "#VALUE!")
        elif cell.get(f"{_TABLE}formula") and not has_value and not len(cell):
            details.show(row, column, UNCALCULATED)
        elif not kind:
            details.show(row, column, "\n".join("".join(line.itertext()) for line in cell.iterfind("{*}p")))
        down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if down * across > 1:
            details.formatting.merged.append(MergedCells(row, row + down - 1, column, column + across - 1))


def _span_styles(cell: Element) -> list[str]:
    return [name for line in cell for span in line for name in span.attrib.values()]


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _format_code(style: Element) -> Iterator[str]:
    """Write an ods number style as Excel's format code, as far as `displayed_text` needs it."""
    for part in style:
        if part.tag == f"{_NUMBER}text":
            yield f'"{part.text or ""}"'
        elif part.tag == f"{_NUMBER}number":
            is_plain = part.get(f"{_NUMBER}decimal-places", "0") == "0" and not part.get(f"{_NUMBER}grouping")
            yield "0" * min(int(part.get(f"{_NUMBER}min-integer-digits", 1)) or 1, 30) if is_plain else "0.0"
            yield "," * (part.get(f"{_NUMBER}display-factor", "1") != "1")
        else:
            yield _DATE_PARTS.get(part.tag, "")
