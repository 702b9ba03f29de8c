"""Forecast days: the orders and arrivals of a stored day, with today's customers, fleet and prices."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.columns import frame
from schemas.day import Day
from schemas.inputs import ARRIVALS, MASTER_OF, ORDERS, PALLET_KEY
from schemas.other_days import OWED_PREFIX
from tasks.balance import unit_kg
from tasks.ingest import RawDay
from tasks.store import Catalogue, Key
from tasks.validate import validate_master_tables


def same_weekdays(catalogue: Catalogue, date: dt.date, weeks: int) -> list[Key]:
    """Return the plans of that date's weekday in the history's last weeks, the latest first."""
    current = catalogue.current()
    return [
        key
        for key in reversed(current)
        if key.date.weekday() == date.weekday() and (current[-1].date - key.date).days < 7 * weeks
    ]


def drawn_day(raw: RawDay, catalogue: Catalogue, source: Key) -> Day:
    """Make a forecast day from the orders and arrivals of the stored `source`.

    `raw` gives the master tables. Customers and products that are no longer listed are left out.
    """
    day = validate_master_tables(raw)
    stored = catalogue.load_day(source, travel=False)
    ordered = stored.orders[~stored.orders["order_id"].isin(OWED_PREFIX + stored.owed_orders["owed_from"])]
    orders = _in_kg(ordered, ["quantity", "min", "low", "high", "max"], stored, day)
    arrivals = _in_kg(_delivered_that_day(stored, catalogue), ["quantity"], stored, day)
    pack_kg = arrivals["product_id"].map(day.products.set_index("product_id")["pack_kg"]).astype(float)
    best_before = pd.to_datetime(arrivals["best_before"]) + (day.date - stored.date)
    if day.date != stored.date:
        # These goods are invented: no hold on the old lot or pallet is theirs, and no leftover is of them.
        numbers = pd.RangeIndex(1, len(arrivals) + 1)
        arrivals = arrivals.assign(pallet_id=[f"{day.date} #{number:05}" for number in numbers], lot="")
    arrivals = arrivals.assign(
        quantity=(np.rint(arrivals["quantity"] / pack_kg) * pack_kg).fillna(arrivals["quantity"]),
        best_before=best_before.dt.strftime("%Y-%m-%d"),
    )
    return replace(
        day,
        orders=frame(ORDERS, orders),
        arrivals=frame(ARRIVALS, arrivals),
        origins={"holds": day.origins["holds"]},
    )


def _delivered_that_day(stored: Day, catalogue: Catalogue) -> pd.DataFrame:
    if stored.carried_from is None:
        return stored.arrivals
    carried = catalogue.load_plan(Key(*stored.carried_from)).leftover
    if actuals := catalogue.load_actuals(stored.carried_from[0]):
        carried = pd.concat([carried, actuals.stock_changes])
    return stored.arrivals.merge(carried[PALLET_KEY], how="left_anti", on=PALLET_KEY)


def _in_kg(table: pd.DataFrame, amounts: list[str], stored: Day, day: Day) -> pd.DataFrame:
    """Convert the amounts to kg, as packs may have changed, and drop the rows whose ids are gone."""
    kg = unit_kg(table, stored.products)
    table = table.assign(unit="kg", **{name: table[name] * kg for name in amounts})
    for column in table.columns.intersection(list(MASTER_OF)):
        table = table[table[column].isin(getattr(day, MASTER_OF[column])[column])]
    return table
