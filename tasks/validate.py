"""The second step: from tables of text to a day that can be planned."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from schemas import columns as c
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.inputs import INPUT_TABLES
from schemas.outputs import EXCEPTIONS
from schemas.settings import Settings
from schemas.site import Site
from tasks.ingest import RawDay, read_all
from tasks.reading.clock import parse_clock
from tasks.settings import load_settings


@dataclass(frozen=True)
class Master:
    settings: Settings
    customers: pd.DataFrame
    travel: pd.DataFrame


def validate(raw: RawDay, *, skip_bad_rows: bool = False) -> Day:
    if not raw.tables["orders"]:
        raise InputRefused("There is no orders file.")
    tables = {name: _table(name, parts, raw.settings, raw.date) for name, parts in raw.tables.items()}
    return Day(raw.date, raw.settings, **tables, remarks=c.frame(EXCEPTIONS), carried_from=None)


def read_master(site: Site) -> Master:
    settings, parts = load_settings(site), read_all(site, None)
    return Master(settings, *(_table(n, parts[n], settings, dt.date.min) for n in ("customers", "travel")))


def _table(name: str, parts: list[pd.DataFrame], settings: Settings, date: dt.date) -> pd.DataFrame:
    def moment(text: str) -> int:
        if "-" in text:
            return int((pd.Timestamp(text) - pd.Timestamp(date)).total_seconds() // 60)
        minutes = parse_clock(text)
        return minutes - 1440 if settings.dock.evening_from <= minutes < 1440 else minutes

    parsers: dict[str, Any] = dict.fromkeys(("number", "kg", "money"), float)
    parsers |= {"clock": parse_clock, "moment": moment, "count": lambda text: math.ceil(float(text))}
    parsers["yes_no"] = lambda text: text == "yes"
    schema = INPUT_TABLES[name]
    text = (pd.concat(parts) if parts else pd.DataFrame()).reindex(columns=list(schema.columns)).fillna("")
    if name == "travel":
        text = text[text["minutes"] != ""]
    try:
        values = {
            title: [parsers.get(c.kind_of(column), str)(cell) if cell else None for cell in text[title]]
            for title, column in schema.columns.items()
        }
    except ValueError as error:
        raise InputRefused(f"{name}.csv: {error}") from error
    return c.frame(schema, pd.DataFrame(values)).sort_values(list(schema.columns), ignore_index=True)
