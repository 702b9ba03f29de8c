"""Check the master tables by themselves, with no day's orders or arrivals."""

from dataclasses import replace

import pandas as pd

from schemas.columns import frame
from schemas.day import Day
from schemas.i18n import Verbatim
from schemas.inputs import ARRIVALS, DAILY_TABLES, ORDERS, REQUIRED_TABLES
from schemas.outputs import EXCEPTIONS
from tasks.faults import Fault
from tasks.ingest import RawDay
from tasks.limits import CUSTOMERS_A_DAY
from tasks.validate.checks.places import check_estimates
from tasks.validate.step import checked_tables, kept_rows

_NEEDED = [table for table in REQUIRED_TABLES if table not in DAILY_TABLES]


def master_faults(raw: RawDay) -> tuple[list[Fault], list[Fault], Day | None]:
    """Return the tables' faults, the settings that estimated legs lack, and a trial day.

    On the trial day each customer orders one thing, and nothing arrives. There is none until products,
    customers and trucks each have a good row.
    """
    unfilled = [table for table in _NEEDED if not any(len(part.rows) for part in raw.tables[table])]
    # Nothing is checked against a table that has a fault, so tables may be filled in any order.
    absent = {table: [Fault(table, Verbatim(""))] for table in (*unfilled, "orders")}
    tables, _ = checked_tables(replace(raw, faults=raw.faults | absent))
    faults = [fault for name, table in tables.items() for fault in (*raw.faults[name], *table.faults)]
    kept = {name: kept_rows(table, tables).reset_index(drop=True) for name, table in tables.items()}
    if raw.faults["travel"] or any(kept[table].empty for table in _NEEDED):
        return faults, [], None
    unset = check_estimates(kept["customers"], kept["trucks"], kept["travel"], raw.settings)
    customers = kept["customers"]["customer_id"].head(CUSTOMERS_A_DAY)
    product = kept["products"]["product_id"].iat[0]
    orders = pd.DataFrame({"customer_id": customers, "product_id": product, "quantity": 1.0})
    day = Day(
        raw.date,
        raw.settings,
        **{name: kept[name] for name in (*_NEEDED, "contracts", "travel")},  # type: ignore[arg-type]
        orders=frame(ORDERS, orders),
        arrivals=frame(ARRIVALS),
        remarks=frame(EXCEPTIONS),
    )
    return faults, unset, day
