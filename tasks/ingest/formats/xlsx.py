"""Read what calamine leaves out of an xlsx sheet. The XML is parsed, as each writer spells it its own way."""

import posixpath
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse, tostring
from zipfile import ZipFile

from tasks.ingest.formats.cell_text import (
    BUILT_IN_FORMATS,
    LAST_SERIAL,
    CellStyle,
    SheetDetails,
    changes_meaning,
)
from tasks.ingest.formats.conditions import StrikingRule, cell_range, column_number
from tasks.ingest.formats.row_groups import RowGroups
from tasks.limits import check_cells
from tasks.vocabulary import UNCALCULATED

_TRUE = ("1", "true")
_OPERATORS = {
    "equal": "=",
    "notEqual": "<>",
    "lessThan": "<",
    "lessThanOrEqual": "<=",
    "greaterThan": ">",
    "greaterThanOrEqual": ">=",
}
_RAISED = str.maketrans("0oO", "°°°")


def related_parts(book: ZipFile, part: str) -> dict[str, str]:
    """Find the parts of the zip that one part refers to, by the id of the reference and by its type."""
    folder, name = posixpath.split(part)
    spelling = {name.lower(): name for name in book.namelist()}
    links = spelling.get(posixpath.join(folder, "_rels", f"{name}.rels").lower())
    parts = {}
    for link in fromstring(book.read(links)) if links else ():
        path = posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/").lower()
        if path in spelling:
            parts[link.get("Id", "")] = parts[posixpath.basename(link.get("Type", ""))] = spelling[path]
    return parts


def xlsx_details(book: ZipFile, workbook: str) -> dict[str, SheetDetails]:
    """Read the details of each sheet, by its name."""
    root, parts = fromstring(book.read(workbook)), related_parts(book, workbook)
    all_styles = fromstring(book.read(parts["styles"])) if "styles" in parts else Element("styleSheet")
    styles = _styles(all_styles)
    striking = {
        str(at) for at, style in enumerate(all_styles.iterfind("{*}dxfs/{*}dxf")) if _is_struck(style)
    }
    strings = book.read(parts["sharedStrings"]) if "sharedStrings" in parts else b""
    # Only a quick look, to spare parsing what is nearly always plain text.
    has_runs = b"superscript" in strings or b"strike" in strings
    shared = list(fromstring(strings)) if has_runs else []
    recalculates = any(calc.get("fullCalcOnLoad") in _TRUE for calc in root.iterfind("{*}calcPr"))
    by_sheet = {}
    for sheet in root.iterfind("{*}sheets/{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), "")
        if link in parts:
            groups = RowGroups()
            with book.open(parts[link]) as xml:
                parser = iterparse(xml)
                details = _details((element for _, element in parser), styles, shared, recalculates, groups)
            rest: Element = parser.root  # type: ignore[attr-defined]
            tables = [path for path in related_parts(book, parts[link]).values() if "/tables/" in path]
            _read_filters([rest, *(fromstring(book.read(path)) for path in tables)], groups)
            details.formatting.hidden_rows = groups.hidden_rows()
            merged = rest.iterfind("{*}mergeCells/{*}mergeCell[@ref]")
            details.formatting.merged = [cell_range(cells.attrib["ref"]) for cells in merged]
            details.rules = list(_striking_rules(rest, striking))
            by_sheet[sheet.get("name", "")] = details
    return by_sheet


def without_vast_dates(sheet: bytes) -> bytes:
    """Remove the style from numbers that no date can hold, such as a phone number formatted as a time."""
    root = fromstring(sheet)
    for cell in root.iterfind(".//{*}c[@s]"):
        if cell.get("t", "n") == "n" and abs(float(cell.findtext("{*}v") or 0)) > LAST_SERIAL:
            del cell.attrib["s"]
    return bytes(tostring(root, "utf-8"))


def _read_filters(sheet_and_tables: list[Element], groups: RowGroups) -> None:
    groups.is_filtered = any(
        part.find(path) is not None
        for part in sheet_and_tables
        for path in ("{*}autoFilter/{*}filterColumn/*", "{*}sheetPr[@filterMode='1']")
    )
    outlines = sheet_and_tables[0].iterfind("{*}sheetPr/{*}outlinePr")
    groups.has_summary_below = all(outline.get("summaryBelow", "1") in _TRUE for outline in outlines)


def _striking_rules(sheet: Element, striking: set[str]) -> Iterator[StrikingRule]:
    """Yield the conditional formats that strike through, by a `striking` style or by their own."""
    for group in sheet.iterfind(".//{*}conditionalFormatting"):
        references = (group.get("sqref") or group.findtext("{*}sqref", "")).split()
        for rule in group.iterfind("{*}cfRule") if references else ():
            if rule.get("dxfId") in striking or _is_struck(rule):
                formula = rule.findtext("{*}formula") or rule.findtext("{*}f", "")
                if rule.get("type") == "cellIs":
                    sign = _OPERATORS.get(rule.get("operator", ""))
                    formula = f"{references[0].partition(':')[0]}{sign}{formula}" if sign else ""
                yield StrikingRule(list(map(cell_range, references)), formula)


def _styles(root: Element) -> dict[str, CellStyle]:
    """Read the styles that change a cell's meaning, by their number."""
    own = root.iterfind("{*}numFmts/{*}numFmt")
    formats = BUILT_IN_FORMATS | {int(form.get("numFmtId", 0)): form.get("formatCode", "") for form in own}
    struck = {place for place, font in enumerate(root.iterfind("{*}fonts/{*}font")) if _is_struck(font)}
    styles = (
        CellStyle(formats.get(int(style.get("numFmtId", 0)), ""), int(style.get("fontId", 0)) in struck)
        for style in root.iterfind("{*}cellXfs/{*}xf")
    )
    return {
        str(number): style
        for number, style in enumerate(styles)
        if style.is_struck or changes_meaning(style.number_format)
    }


def _is_struck(font: Element) -> bool:
    return any(strike.get("val", "1") in _TRUE for strike in font.iterfind(".//{*}strike"))


def _details(
    elements: Iterator[Element],
    styles: dict[str, CellStyle],
    shared: list[Element],
    recalculates: bool,
    groups: RowGroups,
) -> SheetDetails:
    details, row, height, width = SheetDetails(), -1, 0, 0
    results: defaultdict[int, dict[int, str]] = defaultdict(dict)
    for element in elements:
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        is_hidden = element.get("hidden") in _TRUE or float(element.get("ht") or 1) == 0
        level, is_collapsed = int(element.get("outlineLevel") or 0), element.get("collapsed") in _TRUE
        groups.add(row, level, is_hidden=is_hidden, is_collapsed=is_collapsed)
        space = element.tag.removesuffix("row")
        for cell in element:
            column = column_number(place.rstrip("0123456789")) if (place := cell.get("r")) else column + 1
            if not len(cell):
                continue
            height, width, kind = max(height, row + 1), max(width, column + 1), cell.get("t")
            if style := styles.get(cell.get("s", "0")):
                details.style(row, column, style)
            value = cell.findtext(f"{space}v")
            if kind == "e":
                details.show(row, column, value or "#VALUE!")
            elif cell.find(f"{space}f") is not None:
                results[column][row] = value or ""
                if value is None or (not value and kind != "str"):
                    details.show(row, column, UNCALCULATED)
            elif kind == "inlineStr" or (kind == "s" and shared and value):
                _show_runs(details, row, column, shared[int(value or 0)] if kind == "s" else cell[0])
        check_cells(height * width)
        element.clear()
    # A program that cannot calculate saves 0 for each formula, and asks Excel to calculate on opening.
    for column, values in results.items():
        for row in values if recalculates and set(values.values()) <= {"0", ""} else ():
            details.show(row, column, UNCALCULATED)
    return details


def _show_runs(details: SheetDetails, row: int, column: int, text: Element) -> None:
    """Record a cell's rich text: a raised 0 is a degree sign, and single letters may be struck through."""
    runs = text.findall("{*}r") if len(text) > 1 or (len(text) and len(text[0])) else []
    if any(map(_is_struck, runs)):
        details.formatting.struck.add((row, column))
    raised = [run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None for run in runs]
    if any(raised):
        pieces = [run.findtext("{*}t", "") for run in runs]
        shown = (piece.translate(_RAISED) if up else piece for piece, up in zip(pieces, raised, strict=True))
        details.show(row, column, "".join(shown))
