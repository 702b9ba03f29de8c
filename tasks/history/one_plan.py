"""One version of a plan, for the terminal. It comes from the journal, so a locked database is no obstacle."""

import datetime as dt
import json
from collections import defaultdict
from typing import Any
from zoneinfo import ZoneInfo

from schemas.clock import format_clock
from schemas.errors import CrossdockError
from schemas.i18n import (
    Advice,
    Joined,
    Phrase,
    Verbatim,
    decode_phrase,
)
from tasks.history.answer import Answer
from tasks.history.formats import as_table, printable
from tasks.store import STALE_MARK, Catalogue, Key, Record, carried_from, costs_of, folder_of

_IF_USED = ("load_volume", "capacity_volume", "door", "loads_at", "break_at", "hours_cost")


def choose(catalogue: Catalogue, date: dt.date, number: int | None) -> Key:
    """Find that version of a date, or else its current one. If there is none, say what there is."""
    if key := catalogue.find(date, number):
        return key
    if current := catalogue.find(date):
        raise CrossdockError(
            Phrase(
                "{date} has no version {number}. Its current version is {current}.",
                date=date,
                number=str(number),
                current=str(current.number),
            )
        )
    nearest = min(catalogue.current(), key=lambda key: abs(key.date - date), default=None)
    hint = (
        Phrase("The nearest planned day is {date}.", date=nearest.date)
        if nearest
        else Phrase("{site} has no plans yet.", site=catalogue.site.root)
    )
    remedy = Advice(
        terminal=Phrase("Make one with `crossdock plan {date}`.", date=date),
        desk=Phrase("Open the day's “Files”, and press “Plan this day”."),
    )
    raise CrossdockError(Joined(" ", [Phrase("There is no plan for {date}.", date=date), hint, remedy]))


def overview(catalogue: Catalogue, key: Key, language: str = "en") -> str:
    """Describe a version as text: its costs, its exceptions and its trips."""
    record = catalogue.record(key, travel=False)
    exceptions = map(_exception_line, record.tables["exceptions"].to_pylist())
    parts = [
        "\n".join(printable(line.render(language)) for line in lines)
        for lines in (_heading(catalogue, record), exceptions)
    ]
    if record.tables["routes"].num_rows:
        parts.append(as_table(_trips(record)).rstrip())
    else:
        parts.append(Phrase("No truck goes out.").render(language))
    return "\n\n".join(filter(None, parts))


def _exception_line(row: dict[str, Any]) -> Phrase:
    stored = row.get("message_phrase")
    return Joined(
        ": ", [f"{row['kind']}, {row['cause']}", decode_phrase(stored) if stored else row["message"]]
    )


def _heading(catalogue: Catalogue, record: Record) -> list[Phrase]:
    header, key = record.header, record.key
    dock, costs = json.loads(header["settings"])["dock"], costs_of(header)
    total = Joined(" ", [costs.pop("total"), dock["currency"]])
    parts = Joined(", ", [Joined(" ", part) for part in costs.items()])
    name = Phrase("version {number}", number=str(key.number))
    if (current := catalogue.find(key.date) or key) != key:
        name = Phrase("{version} (replaced by version {number})", version=name, number=str(current.number))
    published = dt.datetime.fromisoformat(f"{header['published_utc']}Z").astimezone(
        ZoneInfo(dock["timezone"])
    )
    return [
        Joined(": ", [Joined(", ", [dock["name"], key.date, name]), header["status"]]),
        Phrase(
            "Published {time} by crossdock {release}: {method}, seed {seed}, {iterations} iterations",
            time=published.strftime("%Y-%m-%d %H:%M"),
            release=header["product_version"],
            method=header["method"],
            seed=str(header["seed"]),
            iterations=header["iterations"],
        ),
        Phrase("Cost {total}: {parts}", total=total, parts=parts),
        Phrase(
            "Below minimum {short} kg, left on the dock {left} kg",
            short=header["breach_kg"],
            left=header["leftover_kg"],
        ),
        *chosen_by_hand(header.get("from_draft"), header.get("restored_from")),
        *_carry_over(catalogue, record),
    ]


def chosen_by_hand(from_draft: str | None, restored_from: int | None) -> list[Phrase]:
    """Say which draft or earlier version a person published, if any."""
    if restored_from:
        return [Phrase("Restored from version {number}", number=str(restored_from))]
    return [Phrase("Published from the draft {name}", name=from_draft)] if from_draft else []


def _carry_over(catalogue: Catalogue, record: Record) -> list[Phrase]:
    lines = []
    if source := carried_from(record.header):
        lines.append(
            Phrase(
                "Carries over the leftovers of version {number} of {date}",
                number=str(source.number),
                date=source.date,
            )
        )
    if outdated := catalogue.stale_since(record.key):
        stale = Phrase(
            "This plan is stale: an earlier day has been planned since, so the leftovers may differ."
        )
        remedy = Advice(
            terminal=Phrase(
                "Plan again with `crossdock backfill {first} {last}`.",
                first=outdated.date,
                last=record.key.date,
            ),
            desk=Phrase(
                "Plan each day again, from {first} to {last}.", first=outdated.date, last=record.key.date
            ),
        )
        lines.append(Joined(" ", [stale, remedy]))
    elif (folder := folder_of(catalogue.site, record.key)) and (folder / STALE_MARK).exists():
        lines.append(Verbatim((folder / STALE_MARK).read_text("utf-8-sig", "replace").strip()))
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
