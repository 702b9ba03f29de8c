"""An answer as an aligned table, CSV, JSON or a workbook."""

import csv
import io
import json
import math
from collections.abc import Callable
from decimal import Decimal

from schemas.i18n import Phrase
from tasks.cells import as_text, plain_number
from tasks.history.answer import Answer

# A line break or an escape code in a name would break the table, or steer the terminal.
_CONTROL_CODES = dict.fromkeys([*range(32), *range(127, 160)], " ")


def as_table(answer: Answer) -> str:
    if not answer.rows:
        return "No rows.\n"
    columns = []
    for name, cells in zip(answer.columns, zip(*answer.rows, strict=True), strict=True):
        texts = [printable(text) for text in (name, *_shown(cells))]
        width = max(map(len, texts))
        align = str.rjust if any(map(_is_number, cells)) else str.ljust
        columns.append([align(text, width) for text in (texts[0], "-" * width, *texts[1:])])
    return "".join("  ".join(line).rstrip() + "\n" for line in zip(*columns, strict=True))


def as_csv(answer: Answer) -> str:
    text = io.StringIO()
    rows = ([_csv_cell(cell) for cell in row] for row in (answer.columns, *answer.rows))
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_json(answer: Answer) -> str:
    names: list[str] = []
    for name in answer.columns:
        while name in names:  # A join can give two columns one name.
            name += "_"
        names.append(name)
    records = [dict(zip(names, map(_json_cell, row), strict=True)) for row in answer.rows]
    lines = ",\n".join(json.dumps(record, ensure_ascii=False) for record in records)
    return f"[{lines}]\n"


FORMATS: dict[str, Callable[[Answer], str]] = {"table": as_table, "csv": as_csv, "json": as_json}


def as_workbook(answer: Answer, translate: Callable[[Phrase], str]) -> bytes:
    """Make a workbook with the rows on its first sheet, then any totals and notes."""
    from tasks.report import workbook_of

    notes = [(translate(note),) for note in (*answer.notes, *answer.advice)]
    sheets = {"rows": answer, "totals": answer.totals, "notes": Answer(["note"], notes) if notes else None}
    return workbook_of({name: (sheet.columns, sheet.rows) for name, sheet in sheets.items() if sheet})


def printable(text: str) -> str:
    """Replace line breaks and escape codes with spaces."""
    return text.translate(_CONTROL_CODES)


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float | Decimal) and not isinstance(cell, bool)


def _shown(cells: tuple[object, ...]) -> list[str]:
    """Write a column's cells, with the same decimals in each so that their digits line up."""
    numbers = {cell: Decimal(plain_number(cell)) for cell in cells if isinstance(cell, float)}
    decimals = max((len(f"{number:f}".partition(".")[2]) for number in numbers.values()), default=0)
    return [f"{numbers[cell]:,.{decimals}f}" if isinstance(cell, float) else _plain(cell) for cell in cells]


def _csv_cell(cell: object) -> str:
    return _plain(cell) if _is_number(cell) else as_text(_plain(cell))


def _plain(cell: object) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return plain_number(cell)
    if isinstance(cell, list):
        return f"[{', '.join(map(_plain, cell))}]"
    return "" if cell is None else str(cell)


def _json_cell(cell: object) -> object:
    if isinstance(cell, float | Decimal):
        return float(cell) if math.isfinite(cell) else None
    if isinstance(cell, list | tuple):
        return [_json_cell(item) for item in cell]
    if isinstance(cell, dict):
        return {str(key): _json_cell(item) for key, item in cell.items()}
    return cell if cell is None or isinstance(cell, int) else str(cell)
