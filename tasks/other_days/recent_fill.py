"""How well each order line has been filled lately, where its product is short today."""

import datetime as dt

import pandas as pd

from schemas.columns import finished, frame
from schemas.day import Day
from schemas.other_days import RECENT_FILL
from schemas.plan import Plan
from tasks.balance import LINE_KEY, balance
from tasks.explain import stranded_stops
from tasks.other_days.earlier_plans import EarlierPlans


def recent_fill(day: Day, earlier: EarlierPlans) -> pd.DataFrame:
    """Total the kg ordered and filled over the earlier days of `fair_days`, for the lines short today."""
    if not day.settings.terms.fair_days or (lines := _short_lines(day)).empty:
        return frame(RECENT_FILL)
    dates = (day.date - dt.timedelta(back) for back in range(1, day.settings.terms.fair_days))
    past = pd.concat([frame(RECENT_FILL, lines), *map(_fill, earlier.plans(dates))]).merge(lines)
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


def _fill(plan: Plan) -> pd.DataFrame:
    """Return how far a plan filled each order line.

    Extra goods on one day do not make up for a cut on another.
    """
    lines = plan.dispatch.set_index(LINE_KEY)
    stranded = plan.loads.merge(stranded_stops(plan)[["truck_id", "trip", "customer_id"]])
    received = lines["delivered_kg"].sub(stranded.groupby(LINE_KEY)["kg"].sum(), fill_value=0)
    lines = lines.assign(filled_kg=received.clip(upper=lines["ordered_kg"]), last_cut="")
    lines.loc[lines["filled_kg"] < lines["ordered_kg"], "last_cut"] = plan.date.isoformat()
    return frame(RECENT_FILL, lines.reset_index())
