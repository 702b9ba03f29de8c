"""How well each order line has been filled lately, where its product is short today."""

import datetime as dt

import pandas as pd

from schemas.actuals import Actuals
from schemas.columns import finished, frame
from schemas.day import Day
from schemas.other_days import RECENT_FILL
from schemas.plan import Plan
from tasks.actuals import actual_lines
from tasks.balance import LINE_KEY, balance
from tasks.other_days.earlier_plans import EarlierPlans


def recent_fill(day: Day, earlier: EarlierPlans) -> pd.DataFrame:
    """Total the kg ordered and filled over the earlier days of `fair_days`, for the lines short today."""
    if not day.settings.terms.fair_days or (lines := _short_lines(day)).empty:
        return frame(RECENT_FILL)
    dates = (day.date - dt.timedelta(back) for back in range(1, day.settings.terms.fair_days))
    fills = (_fill(plan, earlier.actuals(plan.date)) for plan in earlier.plans(dates))
    past = pd.concat([frame(RECENT_FILL, lines), *fills]).merge(lines)
    totals = past.groupby(LINE_KEY, as_index=False).agg(
        {"ordered_kg": "sum", "filled_kg": "sum", "last_cut": "max"}
    )
    return finished(RECENT_FILL, totals)


def _short_lines(day: Day) -> pd.DataFrame:
    """Return the order lines whose product is short.

    A pallet that comes after every customer has closed does not help.
    """
    goods = balance(day)
    lines, pallets = goods.lines[goods.lines["ordered_kg"] > 0], goods.pallets
    last_call = day.customers["latest"][day.customers["customer_id"].isin(lines["customer_id"])].max()
    in_time = pallets[(pallets["held"] == "") & (pallets["ready_at"].fillna(0) <= last_call).fillna(False)]
    ordered = lines.groupby("product_id")["ordered_kg"].sum()
    missing = ordered.sub(in_time.groupby("product_id")["kg"].sum(), fill_value=0).round(3)
    return lines.loc[lines["product_id"].isin(missing.index[missing > 0]), LINE_KEY]


def _fill(plan: Plan, actuals: Actuals | None) -> pd.DataFrame:
    """Return how far each order line was filled: as recorded, or else as planned.

    Extra goods on one day do not make up for a cut on another.
    """
    lines = actual_lines(plan, actuals)
    lines = lines.assign(filled_kg=lines["received_kg"].clip(upper=lines["ordered_kg"]), last_cut="")
    lines.loc[lines["filled_kg"] < lines["ordered_kg"], "last_cut"] = plan.date.isoformat()
    return frame(RECENT_FILL, lines)
