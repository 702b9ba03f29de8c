"""Converting between a `Version` or `Actuals` and the stored record."""

import datetime as dt
import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict
from importlib import metadata
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from schemas.actuals import ACTUALS_TABLES, Actuals
from schemas.amendments import AMENDMENT, AMENDMENTS, Amendment
from schemas.columns import frame, kind_of
from schemas.day import Day
from schemas.inputs import INPUT_TABLES
from schemas.options import PlanOptions
from schemas.other_days import TAKEN_TABLES
from schemas.outputs import PLAN_TABLES
from schemas.plan import Commitments, Delay, Plan, SolverRun, Version
from schemas.settings import Settings
from tasks.store.columns import SCHEMAS
from tasks.store.record import COST_PARTS, Header, Record, carried_from, costs_of

DAY_TABLES = (*INPUT_TABLES, *TAKEN_TABLES, "remarks")
UNSTORED_SETTINGS = {"nightly", "notify", "report"}
"""Sections that are left out: they never change a plan, and their addresses may hold passwords and keys."""

_ARROW_TYPES = {"float64": pa.float64(), "Int64": pa.int64(), "bool": pa.bool_(), "boolean": pa.bool_()}
_SOLVER_FIELDS = ("method", "seed", "iterations", "seconds", "threads", "lower_bound", "proven_optimal")


def encode(version: Version, published_utc: str) -> Record:
    """Turn a version into Arrow tables and a header."""
    day, plan = version.day, version.plan
    tables = {name: _to_arrow(name, getattr(day, name)) for name in DAY_TABLES}
    tables |= {name: _to_arrow(name, getattr(plan, name)) for name in PLAN_TABLES}
    tables["amendments"] = _to_arrow("amendments", frame(AMENDMENTS, map(_amendment_row, day.amendments)))
    header = {
        "plan_date": day.date.isoformat(),
        "version": version.number,
        "published_utc": published_utc,
        "product_version": metadata.version("crossdock"),
        "status": plan.status,
        "breach_kg": plan.breach_kg,
        "leftover_kg": plan.leftover_kg,
        **{f"{part}_cost": plan.costs.get(part) for part in COST_PARTS},
        **{name: getattr(plan.solver, name) for name in _SOLVER_FIELDS},
        "carry_over": day.settings.dock.carry_over,
        "carried_from_date": day.carried_from and day.carried_from[0].isoformat(),
        "carried_from_version": day.carried_from and day.carried_from[1],
        "travel_id": _digest(tables["travel"]),
        "settings": _json(_stored_settings(day.settings)),
        "options": _json(asdict(version.options)),
        "commitments": plan.commitments and _json(_stored_commitments(plan.commitments)),
        "from_draft": version.from_draft,
        "restored_from": version.restored_from,
        "carried_changes": day.carried_changes,
    }
    return Record(json.loads(_json(header)), tables)


def decode(record: Record) -> Version:
    header = record.header
    return Version(
        record.key.number,
        decode_day(record),
        decode_plan(record),
        PlanOptions(**json.loads(header["options"])),
        from_draft=header.get("from_draft"),
        restored_from=header.get("restored_from"),
    )


def decode_day(record: Record) -> Day:
    return Day(
        date=record.key.date,
        settings=Settings.model_validate(json.loads(record.header["settings"])),
        carried_from=carried_from(record.header),
        carried_changes=record.header.get("carried_changes"),
        **_frames(record, DAY_TABLES),
        amendments=decode_amendments(record),
    )


def decode_amendments(record: Record) -> tuple[Amendment, ...]:
    details = record.tables["amendments"]["details"].to_pylist() if "amendments" in record.tables else []
    return tuple(map(AMENDMENT.validate_json, details))


def decode_plan(record: Record) -> Plan:
    header = record.header
    return Plan(
        date=record.key.date,
        breach_kg=header["breach_kg"],
        leftover_kg=header["leftover_kg"],
        costs=costs_of(header),
        solver=SolverRun(**{name: header[name] for name in _SOLVER_FIELDS}),
        commitments=_commitments(header),
        **_frames(record, PLAN_TABLES),
    )


def encode_actuals(actuals: Actuals) -> Record:
    header = {
        "plan_date": actuals.date.isoformat(),
        "record": actuals.number,
        "version": actuals.version,
        "closed": actuals.is_closed,
        "recorded_utc": actuals.recorded_utc,
        "product_version": metadata.version("crossdock"),
        "stock_changes": actuals.stock_digest,
    }
    tables = (actuals.reported, actuals.picks, actuals.stops, actuals.lines)
    return Record(
        header, {name: _to_arrow(name, table) for name, table in zip(ACTUALS_TABLES, tables, strict=True)}
    )


def decode_actuals(record: Record) -> Actuals:
    header = record.header
    reported, picks, stops, lines = _frames(record, ACTUALS_TABLES).values()
    return Actuals(
        date=dt.date.fromisoformat(header["plan_date"]),
        version=header["version"],
        is_closed=header["closed"],
        reported=reported,
        picks=picks,
        stops=stops,
        lines=lines,
        number=header["record"],
        recorded_utc=header["recorded_utc"],
    )


def _amendment_row(amendment: Amendment) -> dict[str, str]:
    return amendment.model_dump(include=set(AMENDMENTS.columns)) | {"details": amendment.model_dump_json()}


def _to_arrow(name: str, table: pd.DataFrame) -> pa.Table:
    columns = {}
    for label, column in SCHEMAS[name].columns.items():
        arrow_type = _ARROW_TYPES.get(str(column.dtype), pa.string())
        cells = (
            pa.array(table[label], from_pandas=True).cast(arrow_type)
            if len(table)
            else pa.nulls(0, arrow_type)
        )
        if arrow_type == pa.string():
            cells = pc.if_else(pc.equal(cells, ""), None, cells)
        columns[label] = cells.cast(pa.date32()) if kind_of(column) == "date" else cells
    return pa.table(columns).combine_chunks()


def _frames(record: Record, names: Iterable[str]) -> dict[str, Any]:
    """Convert these tables to DataFrames. One that came with a later release than the record is empty."""
    return {
        name: frame(SCHEMAS[name], _to_pandas(record.tables[name]) if name in record.tables else ())
        for name in names
    }


def _to_pandas(table: pa.Table) -> pd.DataFrame:
    columns = [
        cells.cast(pa.string()).fill_null("") if cells.type in (pa.date32(), pa.string()) else cells
        for cells in table.columns
    ]
    whole_numbers = {pa.int64(): pd.Int64Dtype()}
    converted: pd.DataFrame = pa.table(columns, table.column_names).to_pandas(types_mapper=whole_numbers.get)
    return converted


def _digest(table: pa.Table) -> str:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as stream:
        stream.write_table(table)
    return hashlib.sha256(sink.getvalue()).hexdigest()[:32]


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, default=lambda numpy_number: numpy_number.item())


def _stored_settings(settings: Settings) -> dict[str, Any]:
    return settings.model_dump(mode="json", exclude=UNSTORED_SETTINGS)


def _commitments(header: Header) -> Commitments | None:
    if header["commitments"] is None:
        return None
    stored = json.loads(header["commitments"])
    delays = tuple(
        Delay(**delay | {times: tuple(delay[times]) for times in ("arrivals", "starts")})
        for delay in stored.pop("delays", ())
    )
    return Commitments(departed_trips=tuple(map(tuple, stored.pop("pinned_trips"))), delays=delays, **stored)


def _stored_commitments(commitments: Commitments) -> dict[str, Any]:
    released_key = {"departed_trips": "pinned_trips"}
    return {
        released_key.get(name, name): value
        for name, value in asdict(commitments).items()
        if value or name not in ("delays", "back")
    }
