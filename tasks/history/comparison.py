"""The versions of one day, and what differs between two: first the inputs, then the plan."""

import datetime as dt
import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from schemas.clock import format_clock
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks.cells import plain_number
from tasks.history.answer import Answer, DateLike, as_date, fetch
from tasks.store import COST_PARTS, Connection, Key, archived_header

Cells = dict[str, str]
Difference = tuple[str, str, str, str, str]

_COMPARED = {
    # table: (the columns that name a row, the columns that are compared)
    "products": ("product_id", "*"),
    "customers": ("customer_id", "*"),
    "trucks": ("truck_id", "*"),
    "contracts": ("customer_id, product_id", "*"),
    "holds": ("lot, pallet_id, product_id, supplier", "*"),
    "closures": ('place, "from"', "*"),
    "traffic": ('"from", weekdays', "*"),
    "orders": ("customer_id, product_id, order_id", "*"),
    "arrivals": ("pallet_id, product_id, lot, supplier", "*"),
    "pins": ("customer_id, product_id", "*"),
    "routes": ("truck_id, trip", "departs_at, ends_at, stops, load_kg, door, loads_at, break_at"),
    "stops": ("customer_id", "truck_id, trip, stop, delivers_at, load_kg"),
    "dispatch": ("customer_id, product_id", "ordered_kg, delivered_kg"),
    "loads": ("customer_id, product_id, pallet_id, lot, supplier", "kg"),
    "exceptions": ("kind, cause, customer_id, product_id, pallet_id", "kg, message"),
}
_ROW_ORDER = {"stops": "delivers_at, row"}
"""So that a customer's second stop is the later one in both versions."""
_TOTALS = ("status", "breach_kg", "leftover_kg", *(f"{part}_cost" for part in COST_PARTS))
_SOURCES = (
    "product_version",
    "travel_id",
    "carried_from_date",
    "carried_from_version",
    "from_draft",
    "restored_from",
)
_TIMES = ("_at", "from", "until", "earliest", "preferred", "latest", "now")
_TRUCK_TIMES = {"without_trucks": "from", "not_left": "at", "back": "from"}


def versions(db: Connection, date: DateLike) -> Answer:
    """List a day's versions, with how each was made."""
    sql = """
        SELECT version, published_utc, status, breach_kg, leftover_kg, total_cost,
            method, seed, product_version,
            printf('%02d:%02d', now // 60, now % 60) AS replanned_at,
            nullif(array_to_string(json_keys(commitments, 'without_trucks'), ', '), '') AS without_trucks,
            from_draft, restored_from
        FROM (SELECT *, (commitments ->> 'now')::INTEGER AS now FROM archive.versions)
        WHERE plan_date = $date ORDER BY version
    """
    answer = fetch(db, sql, date=as_date(date))
    if not answer.rows:
        raise InputRefused(Phrase("The history has no plan for {date}.", date=date))
    return answer


def diff(db: Connection, date: DateLike, before: int | None = None, after: int | None = None) -> Answer:
    """List what differs between two versions. The defaults are the current one and the one before it."""
    numbers = [row[0] for row in versions(db, date).rows]
    for number in before, after:
        if number is not None and number not in numbers:
            known = ", ".join(map(str, numbers))
            raise InputRefused(
                Phrase(
                    "{date} has no version {number}. It has: {known}.",
                    date=date,
                    number=str(number),
                    known=known,
                )
            )
    after = after or numbers[-1]
    before = before or max((number for number in numbers if number < after), default=after)
    old, new = (_contents(db, Key(as_date(date), number)) for number in (before, after))
    rows = [difference for table in old for difference in _differences(table, old[table], new[table])]
    alone = Phrase(
        "Version {number} is compared with itself: {date} has no earlier one.", number=str(after), date=date
    )
    notes = [alone] if len(numbers) == 1 else []
    return Answer(["table", "item", "column", "before", "after"], list(rows), notes)


def _differences(table: str, old: dict[str, Cells], new: dict[str, Cells]) -> Iterator[Difference]:
    for item in old | new:
        if item in old and item in new:
            for column in old[item] | new[item]:
                before, after = old[item].get(column, ""), new[item].get(column, "")
                if before != after:
                    yield table, item, column, before, after
        else:
            yield table, item, "(added)" if item in new else "(removed)", _row(old, item), _row(new, item)


def _row(items: dict[str, Cells], item: str) -> str:
    return ", ".join(f"{column} {cell}" for column, cell in items.get(item, {}).items() if cell)


def _contents(db: Connection, key: Key) -> dict[str, dict[str, Cells]]:
    """Everything that is compared, as text: by table, then item, then column."""
    header = archived_header(db, key)
    sections = {
        "summary": {"totals": {name: header[name] for name in _TOTALS}},
        "run": {name: json.loads(header[name] or "{}") for name in ("options", "commitments")}
        | {"sources": {name: header[name] for name in _SOURCES}},
        "settings": _settings(header["settings"]),
    }
    for table, (naming, compared) in _COMPARED.items():
        sections[table] = _items(db, key, table, naming, compared)
    return {
        table: {
            item: {column: _text(key.date, column, cell) for column, cell in cells.items()}
            for item, cells in items.items()
        }
        for table, items in sections.items()
    }


def _settings(stored: str) -> dict[str, Any]:
    """Read stored settings, with defaults for those of a later release so that they show no change."""
    from schemas.settings import Settings  # pydantic, which the other questions do without

    sections = json.loads(stored)
    return Settings.model_validate(sections).model_dump(mode="json", include=set(sections))


def _items(db: Connection, key: Key, table: str, naming: str, compared: str) -> dict[str, dict[str, Any]]:
    columns = f"* EXCLUDE (plan_date, version, row, {naming})" if compared == "*" else compared
    sql = f"""
        SELECT {naming}, {columns} FROM archive.{table}
        WHERE plan_date = $date AND version = $number ORDER BY {_ROW_ORDER.get(table, "row")}
    """
    items, seen = {}, Counter[str]()
    for cells in fetch(db, sql, **key._asdict()).records():
        parts = [_text(key.date, column, cells.pop(column)) for column in naming.replace('"', "").split(", ")]
        name = " / ".join(filter(None, parts))
        seen[name] += 1  # A customer may have several stops, and order a product on several rows.
        items[name if seen[name] == 1 else f"{name} ({seen[name]})"] = cells
    return items


def _text(date: dt.date, column: str, cell: object) -> str:
    if isinstance(cell, int) and column.endswith(_TIMES):
        moment = dt.datetime.combine(date, dt.time()) + dt.timedelta(minutes=min(cell, 0))
        return format_clock(cell) if cell >= 0 else f"{moment:%Y-%m-%d %H:%M}"
    if column in _TRUCK_TIMES and isinstance(cell, dict):
        return ", ".join(
            f"{truck} {_TRUCK_TIMES[column]} {format_clock(time)}" for truck, time in cell.items()
        )
    if column == "pinned_trips" and isinstance(cell, list):
        return ", ".join(f"{truck} trip {trip}" for truck, trip in cell)
    if column == "delays" and isinstance(cell, list):
        return ", ".join("{truck_id} trip {trip} +{minutes} min".format_map(delay) for delay in cell)
    if isinstance(cell, float):
        return plain_number(cell)
    return "" if cell is None else str(cell)
