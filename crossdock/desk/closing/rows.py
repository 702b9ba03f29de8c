"""Delivery notes as the rows that `flows.day.close.close_day` takes."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from crossdock.desk.closing.notes import DayNotes, NoteLine, SignedNote
from schemas.clock import format_clock


class NoteRow(NamedTuple):
    """A reported row's cells, and the note and line that it comes from."""

    cells: dict[str, str]
    note: SignedNote | None = None
    line: NoteLine | None = None


def reported_rows(day: DayNotes, changed: set[str]) -> list[NoteRow]:
    """List the day's rows: those of the `changed` customers from their notes, and the others as recorded."""
    recorded = day.actuals.reported.to_dict("records") if day.actuals else []
    rows = [NoteRow(_as_text(row)) for row in recorded if row["customer_id"] not in changed]
    for note in day.notes:
        if note.customer_id in changed and note.is_mentioned:
            rows += _rows(note)
    return rows


def _rows(note: SignedNote) -> Iterator[NoteRow]:
    stop = {"customer_id": note.customer_id, "truck_id": note.truck_id, "trip": note.trip}
    visit = {"arrived_at": note.arrived_at, "cash": note.cash, "reason": note.reason}
    has_goods = any(line.planned_kg or line.received_kg for line in note.lines)
    if has_goods or note.orders or note.arrived_at is not None or note.cash:
        # A row with no quantity would say that a stranded stop was made after all.
        kept_nothing = note.is_stranded and not any(line.received_kg for line in note.lines)
        yield NoteRow(_as_text(stop | visit | {"quantity": 0.0 if kept_nothing else None}), note)
    lots = Counter(line.product_id for line in note.lines)
    for line in note.lines:
        if line.differs or line.weighed_kg is not None or (line.is_in_doubt and line.planned_kg):
            cells: dict[str, Any] = {"product_id": line.product_id, "goods": line.goods}
            cells |= {"quantity": line.received_kg, "net_kg": line.weighed_kg}
            # What was kept beyond the plan may be of any lot, unless the note has several to choose from.
            if lots[line.product_id] > 1 or not 0 < line.planned_kg < (line.received_kg or 0):
                cells |= {"lot": line.lot, "pallet_id": line.pallet_id}
            yield NoteRow(_as_text(stop | cells), note, line)
    for line in note.owed:
        yield NoteRow(_as_text(stop | {"product_id": line.product_id, "owed": True}), note, line)


def _as_text(row: dict[Any, Any]) -> dict[str, str]:
    return {name: _text(name, cell) for name, cell in row.items() if not pd.isna(cell)}


def _text(column: str, cell: Any) -> str:
    if column == "arrived_at":
        return format_clock(int(cell))
    # With four decimals, the point cannot be taken for a thousands mark.
    return f"{cell:.4f}" if isinstance(cell, float) else str(cell)
