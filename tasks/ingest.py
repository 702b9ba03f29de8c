"""The first step: find a day's files and read them as text."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from schemas.inputs import INPUT_TABLES
from schemas.settings import Settings
from schemas.site import Site
from tasks.settings import load_settings


@dataclass(frozen=True)
class RawDay:
    date: dt.date
    settings: Settings
    tables: dict[str, list[pd.DataFrame]]


def table_files(site: Site, date: dt.date | None) -> dict[str, list[Path]]:
    folders = [site.inbox(date), site.master] if date else [site.master]
    return {
        table: next(filter(None, (sorted(folder.glob(f"{table}*.csv")) for folder in folders)), [])
        for table in INPUT_TABLES
    }


def ingest(site: Site, date: dt.date) -> RawDay:
    return RawDay(date, load_settings(site), read_all(site, date))


def read_all(site: Site, date: dt.date | None) -> dict[str, list[pd.DataFrame]]:
    return {
        table: [pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig") for path in paths]
        for table, paths in table_files(site, date).items()
    }
