"""What happened on a day: what was reported, and what that means for each pick, stop and order line.

A record holds only what is recorded, under keys that no later version of the plan may change. The functions
of `tasks.actuals`, and the history's views, lay it over the current plan.
"""

import datetime as dt
import hashlib
from dataclasses import dataclass

import pandas as pd
import pandera.pandas as pa

from schemas import columns as c
from schemas.inputs import ACTUALS, PALLET_KEY

STOP_KEY = ["truck_id", "trip", "customer_id"]
PICK_KEY = [*STOP_KEY, *PALLET_KEY]

RECORDED_PICKS = pa.DataFrameSchema(
    {
        "truck_id": c.identifier(needed=False),
        "trip": c.count(1),
        "customer_id": c.identifier(),
        "product_id": c.identifier(),
        "pallet_id": c.identifier(),
        "lot": c.identifier(needed=False),
        "supplier": c.text(),
        "best_before": c.date(),
        "planned_kg": c.kg(needed=True),
        "received_kg": c.kg(needed=True),
        "weighed_kg": c.kg(),
        "returned_kg": c.kg(needed=True),
        "lost_kg": c.kg(needed=True),
        "missing_kg": c.kg(needed=True),
        "extra_kg": c.kg(needed=True),
        "reason": c.text(),
    },
    name="recorded_picks",
)
"""planned + extra = received + returned + lost + missing.

`extra_kg` is what the customer kept beyond the plan, out of goods that were returned or were to stay on the
dock. A pick that was not planned has `planned_kg` 0, and no truck if the customer had no stop.
"""

RECORDED_STOPS = pa.DataFrameSchema(
    {
        "truck_id": c.identifier(needed=False),
        "trip": c.count(1),
        "customer_id": c.identifier(),
        "made": c.yes_no(default=True),
        "arrived_at": c.clock(),
        "early_minutes": c.count(),
        "late_minutes": c.count(),
        "early_cost": c.money(),
        "late_cost": c.money(),
        "cash": c.money(),
        "reason": c.text(),
    },
    name="recorded_stops",
)
"""A stranded stop is not `made`, unless a row says otherwise.

`arrived_at` is blank where nobody gave it. The minutes and costs are then those of the planned time.
"""

RECORDED_LINES = pa.DataFrameSchema(
    {
        "customer_id": c.identifier(),
        "product_id": c.identifier(),
        "owed": c.yes_no(default=False),
        "low_kg": c.number(),
        "high_kg": c.number(),
        "under_cost": c.money(),
        "over_cost": c.money(),
    },
    name="recorded_lines",
)
"""The order lines that the record speaks of, with their terms. The costs are per kg."""

ACTUALS_TABLES = {
    str(schema.name): schema for schema in (ACTUALS, RECORDED_PICKS, RECORDED_STOPS, RECORDED_LINES)
}


@dataclass(frozen=True)
class Actuals:
    """One record of what happened on a date. A later record takes its place, and both are kept."""

    date: dt.date
    version: int
    """The version of the plan that was current when this was recorded."""
    is_closed: bool
    """All that `reported` does not mention went as planned. On an open day, it is not known yet."""
    reported: pd.DataFrame
    """The rows as they were given, as in `schemas.inputs.ACTUALS`."""
    picks: pd.DataFrame
    stops: pd.DataFrame
    lines: pd.DataFrame
    number: int = 0
    """From 1 for each date. It is 0, and `recorded_utc` is blank, until the record is stored."""
    recorded_utc: str = ""

    @property
    def stock_changes(self) -> pd.DataFrame:
        """The pallets of which the dock has more or less than the plan left there, and by how many `kg`."""
        picks = self.picks.assign(kg=self.picks["returned_kg"] - self.picks["extra_kg"])
        changes = picks.groupby(PALLET_KEY, as_index=False)[["kg"]].sum().round(3)
        return changes[changes["kg"] != 0].reset_index(drop=True)

    @property
    def stock_digest(self) -> str | None:
        """Tells whether two records leave the same goods on the dock. None if it is as planned."""
        changes = self.stock_changes.to_numpy().tolist()
        return hashlib.sha256(repr(changes).encode()).hexdigest()[:32] if changes else None
