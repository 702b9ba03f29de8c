"""The CSV files and summary.json of a version."""

import csv
import datetime as dt
import json
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd
from pandera.pandas import DataFrameSchema

from schemas.clock import format_clock
from schemas.columns import kind_of
from schemas.outputs import CHANGES, OUTPUT_TABLES
from schemas.plan import Version
from tasks.cells import as_text, plain_number

Writer = Callable[[Any], str]


def write_plan_files(folder: Path, version: Version, changes: pd.DataFrame | None) -> None:
    """Write a version's CSV files and summary.json into a folder."""
    date = version.day.date
    for name, schema in OUTPUT_TABLES.items():
        write_number = _unmistakable_number if name == "leftover" else plain_number
        _write_csv(folder, schema, getattr(version.plan, name), date, write_number)
    if changes is not None:
        _write_csv(folder, CHANGES, changes, date, plain_number)
    text = json.dumps(_summary(version), ensure_ascii=False, indent=2, default=lambda number: number.item())
    (folder / "summary.json").write_bytes(f"{text}\n".encode())


def _write_csv(
    folder: Path, schema: DataFrameSchema, table: pd.DataFrame, date: dt.date, write_number: Writer
) -> None:
    def write_moment(minutes: int) -> str:
        """Write a time with its date, since leftover.csv is read on another."""
        return f"{dt.datetime.combine(date, dt.time()) + dt.timedelta(minutes=minutes):%Y-%m-%d %H:%M}"

    writers: dict[str, Writer] = {"clock": format_clock, "moment": write_moment, "count": str}
    writers |= dict.fromkeys(("kg", "money", "number"), write_number)
    columns = [
        _cells(table[name], writers.get(kind_of(column), as_text)) for name, column in schema.columns.items()
    ]
    with (folder / f"{schema.name}.csv").open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([list(schema.columns), *zip(*columns, strict=True)])


def _cells(column: "pd.Series[Any]", write: Writer) -> list[str]:
    return ["" if blank else write(cell) for cell, blank in zip(column.tolist(), column.isna(), strict=True)]


def _unmistakable_number(value: float) -> str:
    """Write 1.125 as 1.1250: leftover.csv may go into an inbox, where the point could mark thousands."""
    text = plain_number(value)
    return f"{text}0" if len(text.partition(".")[2]) == 3 else text


def _summary(version: Version) -> dict[str, object]:
    plan, solver = version.plan, asdict(version.plan.solver)
    proof = {name: solver.pop(name) for name in ("lower_bound", "proven_optimal")}
    summary: dict[str, object] = {
        "date": plan.date.isoformat(),
        "version": version.number,
        "status": plan.status,
        "breach_kg": round(plan.breach_kg, 3),
        "leftover_kg": round(plan.leftover_kg, 3),
        "costs": {part: round(cost, 2) for part, cost in plan.costs.items()},
        "solver": solver | {"seconds": round(plan.solver.seconds, 3)},
    }
    if plan.solver.method == "exact":
        summary |= proof
    origin = {name: getattr(version, name) for name in ("draft", "from_draft", "restored_from")}
    summary |= {name: value for name, value in origin.items() if value}
    if version.day.carried_from:
        date, number = version.day.carried_from
        summary["carried_from"] = {"date": date.isoformat(), "version": number}
    if fixed := plan.commitments:
        summary["replan"] = {
            "now": format_clock(fixed.now),
            "pinned_trips": [{"truck_id": truck, "trip": trip} for truck, trip in fixed.departed_trips],
            "without_trucks": {truck: format_clock(time) for truck, time in fixed.without_trucks.items()},
        }
    return summary
