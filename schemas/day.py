"""One day's validated inputs, and what the balance step makes of them."""

import datetime as dt
from dataclasses import dataclass, field

import pandas as pd

from schemas.amendments import Amendment
from schemas.columns import frame
from schemas.i18n import Phrase
from schemas.inputs import CLOSURES, HOLDS, PINS, TRAFFIC
from schemas.other_days import COMING_SHORTAGES, OWED_ORDERS, RECENT_FILL, TRUCKS_OUT, USUAL_TRUCKS
from schemas.settings import Settings

DOCK = "DOCK"


@dataclass(frozen=True)
class Day:
    """One day's validated inputs.

    Tables are as in `schemas.inputs`: every column present, defaults applied, rows sorted by key.
    Ids are spelt as in their master table. Absent optional tables are empty.
    """

    date: dt.date
    settings: Settings
    products: pd.DataFrame
    customers: pd.DataFrame
    trucks: pd.DataFrame
    contracts: pd.DataFrame
    travel: pd.DataFrame
    orders: pd.DataFrame
    arrivals: pd.DataFrame
    remarks: pd.DataFrame
    """Rows of `schemas.outputs.EXCEPTIONS` raised while reading: rows set aside, and notes."""
    carried_from: tuple[dt.date, int] | None = None
    """Date and version of the plan whose leftovers are among the arrivals."""
    origins: dict[str, pd.DataFrame] = field(default_factory=dict)
    """By table, the `file` and `row` that each of its rows came from. For messages only: never stored."""
    receipt: tuple[Phrase, ...] = ()
    """What was read and what was not, line by line, as `check` prints it. Never stored."""
    holds: pd.DataFrame = field(default_factory=lambda: frame(HOLDS))
    closures: pd.DataFrame = field(default_factory=lambda: frame(CLOSURES))
    traffic: pd.DataFrame = field(default_factory=lambda: frame(TRAFFIC))
    pins: pd.DataFrame = field(default_factory=lambda: frame(PINS))
    recent_fill: pd.DataFrame = field(default_factory=lambda: frame(RECENT_FILL))
    """This and the next four are as in `schemas.other_days`."""
    usual_trucks: pd.DataFrame = field(default_factory=lambda: frame(USUAL_TRUCKS))
    coming_shortages: pd.DataFrame = field(default_factory=lambda: frame(COMING_SHORTAGES))
    trucks_out: pd.DataFrame = field(default_factory=lambda: frame(TRUCKS_OUT))
    owed_orders: pd.DataFrame = field(default_factory=lambda: frame(OWED_ORDERS))
    amendments: tuple[Amendment, ...] = ()
    """The planner's decisions, in order. The tables above show their effect."""
    carried_changes: str | None = None
    """The `stock_digest` of the actuals that went into the carried goods."""


@dataclass(frozen=True)
class Balance:
    """A day's supply compared with its demand, before any truck is considered."""

    lines: pd.DataFrame
    """One row per customer and product: customer_id, product_id, pack_kg, ordered_kg, min_kg, low_kg,
    high_kg, max_kg, under_cost, over_cost, min_shelf_days. Sorted by key. Bounds are exact, not rounded
    to the gram."""
    pallets: pd.DataFrame
    """The arrivals, plus kg, ready_at (blank: already there), held ("", temperature, expired or blocked),
    warmest_c (its limit) and hold_reason."""
    products: pd.DataFrame
    """One row per product that arrived or was ordered: product_id, pack_kg, received_kg, held_kg,
    ordered_kg, surplus_kg, shortage_kg, volume_per_kg."""
