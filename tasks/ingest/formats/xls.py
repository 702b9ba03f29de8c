"""Read Excel's older workbooks with xlrd, which gives errors, formats and hidden rows."""

import datetime as dt
import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from tasks.ingest.formats.cell_text import LAST_SERIAL, CellStyle, SheetDetails
from tasks.ingest.formats.conditions import StrikingRule
from tasks.ingest.formats.row_groups import RowGroups
from tasks.ingest.grid import Formatting, Grid, MergedCells

Records = list[tuple[int, bytes]]

_SHEET, _END, _SHEET_OPTIONS, _FILTER_MODE, _RULE_RANGES, _RULE = 0x85, 0x0A, 0x81, 0x9B, 0x1B0, 0x1B1
_BEGIN, _SUMMARY_BELOW, _STRUCK, _HAS_FONT = 0x809, 0x40, 0x80, 1 << 26


def xls_sheets(data: bytes) -> Iterator[Grid]:
    # PHPExcel gives one sector to two streams, which Excel does not mind.
    container = CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    stream = _stream(container, "Workbook") or _stream(container, "Book")
    book = xlrd.open_workbook(
        file_contents=stream, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    formats = {key: form.format_str or "" for key, form in book.format_map.items()}
    struck = {place for place, font in enumerate(book.font_list) if font.struck_out}
    styles = [CellStyle(formats.get(xf.format_key, ""), xf.font_index in struck) for xf in book.xf_list]
    starts = [body for kind, body in _records(stream, 0) if kind == _SHEET and body[5] == 0]
    for sheet, start in zip(book.sheets(), starts, strict=True):
        records = _records(stream, int.from_bytes(start[:4], "little"))
        merged = [
            MergedCells(top, below - 1, left, past - 1) for top, below, left, past in sheet.merged_cells
        ]
        details = SheetDetails(
            Formatting(merged, _hidden_rows(sheet, records), is_hidden=sheet.visibility != 0)
        )
        details.rules = list(_striking_rules(records))
        for place, runs in sheet.rich_text_runlist_map.items():
            if any(font in struck for _, font in runs):
                details.formatting.struck.add(place)
        values = []
        for row, cells in enumerate(sheet.get_rows()):
            values.append([_value(cell, book) for cell in cells])
            for column, cell in enumerate(cells):
                if cell.value != "":
                    details.style(row, column, styles[cell.xf_index])
        yield Grid.of(details.rows(values), sheet.name, formatting=details.formatting)


def _stream(container: Any, name: str) -> bytes:
    content, start, size = container.locate_named_stream(name)
    return bytes(content[start : start + size]) if content else b""


def _records(stream: bytes, at: int) -> Records:
    """List the records that xlrd passes over, in the part of the stream that starts there."""
    records, depth = [], 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        # A chart is a part within a sheet's.
        if not (depth := depth + (kind == _BEGIN) - (kind == _END)):
            break
        if kind in (_SHEET, _SHEET_OPTIONS, _FILTER_MODE, _RULE_RANGES, _RULE):
            records.append((kind, stream[at + 4 : at + 4 + size]))
        at += 4 + size
    return records


def _hidden_rows(sheet: Any, records: Records) -> set[int]:
    groups = RowGroups(
        is_filtered=any(kind == _FILTER_MODE for kind, _ in records),
        has_summary_below=all(body[0] & _SUMMARY_BELOW for kind, body in records if kind == _SHEET_OPTIONS),
    )
    for row, about in sheet.rowinfo_map.items():
        groups.add(
            row, about.outline_level, is_hidden=about.hidden, is_collapsed=about.outline_group_starts_ends
        )
    return groups.hidden_rows()


def _striking_rules(records: Records) -> Iterator[StrikingRule]:
    """Yield the conditional formats that strike through. Their formulas are compiled, and are not read."""
    ranges: list[MergedCells] = []
    for kind, body in records:
        if kind == _RULE_RANGES:
            ranges = [MergedCells(*struct.unpack_from("<4H", body, 4))]
        elif kind == _RULE and ranges and int.from_bytes(body[6:10], "little") & _HAS_FONT:
            # The font's style, and which parts of it the rule leaves as they are.
            style, unchanged = struct.unpack_from("<I16xI", body.ljust(104), 80)
            if style & ~unchanged & _STRUCK:
                yield StrikingRule(ranges, "")


def _value(cell: Any, book: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 3:
        return dt.timedelta(days=cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < LAST_SERIAL:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    return cell.value
