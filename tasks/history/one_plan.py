"""One version of a plan, for the terminal. It comes from the journal, so a locked database is no obstacle."""

import datetime as dt
import json
from collections import defaultdict
from typing import Any
from zoneinfo import ZoneInfo

from schemas.clock import format_clock
from schemas.errors import CrossdockError
from schemas.i18n import format_number
from tasks.history.answer import Answer
from tasks.history.formats import as_table, printable
from tasks.store import STALE_MARK, Catalogue, Key, Record, carried_from, costs_of, folder_of

_IF_USED = ("load_volume", "capacity_volume", "door", "loads_at", "break_at", "hours_cost")


def choose(catalogue: Catalogue, date: dt.date, number: int | None) -> Key:
    if key := catalogue.find(date, number):
        return key
    if current := catalogue.find(date):
        raise CrossdockError(f"{date} has no version {number}. Its current version is {current.number}.")
    nearest = min(catalogue.current(), key=lambda key: abs(key.date - date), default=None)
    hint = (
        f"The nearest planned day is {nearest.date}" if nearest else f"{catalogue.site.root} has no plans yet"
    )
    raise CrossdockError(f"There is no plan for {date}. {hint}. Make one with `crossdock plan {date}`.")


def overview(catalogue: Catalogue, key: Key) -> str:
    record = catalogue.record(key, travel=False)
    exceptions = record.tables["exceptions"].to_pylist()
    parts = [
        "\n".join(map(printable, _heading(catalogue, record))),
        "\n".join(printable(f"{row['kind']}, {row['cause']}: {row['message']}") for row in exceptions),
        as_table(_trips(record)).rstrip() if record.tables["routes"].num_rows else "No truck goes out.",
    ]
    return "\n\n".join(filter(None, parts))


def _heading(catalogue: Catalogue, record: Record) -> list[str]:
    header, key = record.header, record.key
    dock, costs = json.loads(header["settings"])["dock"], costs_of(header)
    total = f"{_figure(costs.pop('total'))} {dock['currency']}".strip()
    current = catalogue.find(key.date) or key
    replaced = f" (replaced by version {current.number})" if current != key else ""
    published = dt.datetime.fromisoformat(f"{header['published_utc']}Z").astimezone(
        ZoneInfo(dock["timezone"])
    )
    return [
        f"{dock['name']}, {key.date}, version {key.number}{replaced}: {header['status']}",
        f"Published {published:%Y-%m-%d %H:%M} by crossdock {header['product_version']}: "
        f"{header['method']}, seed {header['seed']}, {header['iterations']:,} iterations",
        f"Cost {total}: {', '.join(f'{part} {_figure(cost)}' for part, cost in costs.items())}",
        f"Below minimum {_figure(header['breach_kg'])} kg, "
        f"left on the dock {_figure(header['leftover_kg'])} kg",
        *chosen_by_hand(header.get("from_draft"), header.get("restored_from")),
        *_carry_over(catalogue, record),
    ]


def chosen_by_hand(from_draft: str | None, restored_from: int | None) -> list[str]:
    if restored_from:
        return [f"Restored from version {restored_from}"]
    return [f"Published from the draft {from_draft}"] if from_draft else []


def _carry_over(catalogue: Catalogue, record: Record) -> list[str]:
    source = carried_from(record.header)
    lines = [f"Carries over the leftovers of {source}"] if source else []
    if outdated := catalogue.stale_since(record.key):
        lines.append(
            "This plan is stale: an earlier day has been planned since, so the leftovers may differ. "
            f"Plan again with `crossdock backfill {outdated.date} {record.key.date}`."
        )
    elif (folder := folder_of(catalogue.site, record.key)) and (folder / STALE_MARK).exists():
        lines.append((folder / STALE_MARK).read_text("utf-8-sig", "replace").strip())
    return lines


def _trips(record: Record) -> Answer:
    calls: dict[tuple[str, int], list[str]] = defaultdict(list)
    for stop in sorted(record.tables["stops"].to_pylist(), key=lambda stop: stop["stop"]):
        calls[stop["truck_id"], stop["trip"]].append(stop["customer_id"])
    trips = record.tables["routes"].to_pylist()
    columns = ["truck_id", "trip", "departs_at", "ends_at", "load_kg", "capacity_kg", "customers"]
    columns += [name for name in _IF_USED if any(trip.get(name) for trip in trips)]
    rows: list[tuple[Any, ...]] = []
    for trip in trips:
        trip |= {
            name: format_clock(at) for name, at in trip.items() if name.endswith("_at") and at is not None
        }
        trip["customers"] = " > ".join(calls[trip["truck_id"], trip["trip"]])
        rows.append(tuple(trip[name] for name in columns))
    return Answer(columns, rows)


def _figure(value: float) -> str:
    return format_number(value, "en")
