"""What calamine leaves out of an xlsx sheet. The XML is parsed, since each writer spells it its own way."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from tasks.ingest.formats.shown import BUILT_IN_FORMATS, CellStyle, Overlay, changes_meaning
from tasks.ingest.grid import MergedCells
from tasks.limits import check_cells
from tasks.vocabulary import UNCALCULATED

_TRUE = ("1", "true")
_PLACE = re.compile(r"\$?([A-Za-z]+)\$?(\d+)")
_RAISED = str.maketrans("0oO", "°°°")


def related_parts(book: ZipFile, part: str) -> dict[str, str]:
    """The parts that one part refers to, by the id of the reference and by its type."""
    folder, name = posixpath.split(part)
    spelling = {name.lower().replace("\\", "/"): name for name in book.namelist()}
    parts = {}
    for link in fromstring(book.read(spelling[posixpath.join(folder, "_rels", f"{name}.rels").lower()])):
        path = posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/").lower()
        if path in spelling:
            parts[link.get("Id", "")] = parts[posixpath.basename(link.get("Type", ""))] = spelling[path]
    return parts


def xlsx_overlays(book: ZipFile, workbook: str) -> dict[str, Overlay]:
    root, parts = fromstring(book.read(workbook)), related_parts(book, workbook)
    styles = _styles(fromstring(book.read(parts["styles"]))) if "styles" in parts else {}
    strings = book.read(parts["sharedStrings"]) if "sharedStrings" in parts else b""
    # Only a quick look, to spare parsing what is nearly always plain text.
    has_runs = b"superscript" in strings or b"strike" in strings
    shared = list(fromstring(strings)) if has_runs else []
    recalculates = any(calc.get("fullCalcOnLoad") in _TRUE for calc in root.iterfind("{*}calcPr"))
    overlays = {}
    for sheet in root.iterfind("{*}sheets/{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), "")
        if link in parts:
            with book.open(parts[link]) as xml:
                elements = (element for _, element in iterparse(xml))
                overlays[sheet.get("name", "")] = _overlay(elements, styles, shared, recalculates)
    return overlays


def _styles(root: Element) -> dict[str, CellStyle]:
    """Only those that matter, by their number."""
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


def _overlay(
    elements: Iterator[Element], styles: dict[str, CellStyle], shared: list[Element], recalculates: bool
) -> Overlay:
    overlay, row, height, width = Overlay(), -1, 0, 0
    results: defaultdict[int, dict[int, str]] = defaultdict(dict)
    for element in elements:
        if element.tag.endswith("}mergeCell"):
            corners = [_place(corner) for corner in element.get("ref", "").split(":")]
            (top, left), (bottom, right) = corners[0], corners[-1]
            overlay.formatting.merged.append(MergedCells(top, bottom, left, right))
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        is_hidden = element.get("hidden") in _TRUE or float(element.get("ht") or 1) == 0
        if is_hidden and element.get("outlineLevel", "0") == "0":
            overlay.formatting.hidden_rows.add(row)
        space = element.tag.removesuffix("row")
        for cell in element:
            column = _column(place.rstrip("0123456789")) if (place := cell.get("r")) else column + 1
            if not len(cell):
                continue
            height, width, kind = max(height, row + 1), max(width, column + 1), cell.get("t")
            if style := styles.get(cell.get("s", "0")):
                overlay.style(row, column, style)
            value = cell.findtext(f"{space}v")
            if kind == "e":
                overlay.show(row, column, value or "#VALUE!")
            elif cell.find(f"{space}f") is not None:
                results[column][row] = value or ""
                if value is None or (not value and kind != "str"):
                    overlay.show(row, column, UNCALCULATED)
            elif kind == "inlineStr" or (kind == "s" and shared and value):
                _show_runs(overlay, row, column, shared[int(value or 0)] if kind == "s" else cell[0])
        check_cells(height * width)
        element.clear()
    # A program that cannot calculate saves 0 for each formula, and asks Excel to calculate on opening.
    for column, values in results.items():
        for row in values if recalculates and set(values.values()) <= {"0", ""} else ():
            overlay.show(row, column, UNCALCULATED)
    return overlay


def _show_runs(overlay: Overlay, row: int, column: int, text: Element) -> None:
    """A raised 0 is a degree sign, and a cell may be struck through letter by letter."""
    runs = text.findall("{*}r") if len(text) > 1 or (len(text) and len(text[0])) else []
    if any(map(_is_struck, runs)):
        overlay.formatting.struck.add((row, column))
    raised = [run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None for run in runs]
    if any(raised):
        pieces = [run.findtext("{*}t", "") for run in runs]
        shown = (piece.translate(_RAISED) if up else piece for piece, up in zip(pieces, raised, strict=True))
        overlay.show(row, column, "".join(shown))


def _place(reference: str) -> tuple[int, int]:
    found = _PLACE.fullmatch(reference)
    return (int(found[2]) - 1, _column(found[1])) if found else (0, 0)


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1
