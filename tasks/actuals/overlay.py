"""A plan with its day's record laid over it. What is not recorded counts as planned."""

import pandas as pd

from schemas.actuals import PICK_KEY, RECORDED_LINES, RECORDED_PICKS, RECORDED_STOPS, STOP_KEY, Actuals
from schemas.columns import frame
from schemas.plan import Plan
from tasks.balance import LINE_KEY
from tasks.explain import stranded_stops


def actual_picks(plan: Plan, actuals: Actuals | None) -> pd.DataFrame:
    """Give every pick as in `RECORDED_PICKS`, and whether it is `recorded`.

    One that is not has been received as planned, or not at all if its stop is stranded: it is still aboard.
    """
    recorded = actuals.picks if actuals else frame(RECORDED_PICKS)
    loads = plan.loads[~_is_among(plan.loads, recorded, PICK_KEY)]
    planned = loads.assign(
        planned_kg=loads["kg"],
        received_kg=loads["kg"].mask(_is_among(loads, stranded_stops(plan), STOP_KEY), 0.0),
        **dict.fromkeys(("returned_kg", "lost_kg", "missing_kg", "extra_kg"), 0.0),
    )
    parts = [recorded.assign(recorded=True), frame(RECORDED_PICKS, planned).assign(recorded=False)]
    return pd.concat(parts, ignore_index=True)


def actual_stops(plan: Plan, actuals: Actuals | None) -> pd.DataFrame:
    """Give every stop as in `RECORDED_STOPS`, with the plan's `stop` and `delivers_at`, and `recorded`.

    One that is not recorded has only `made`, which is false if it is stranded.
    """
    recorded = (actuals.stops if actuals else frame(RECORDED_STOPS)).assign(recorded=True)
    others = plan.stops.loc[~_is_among(plan.stops, recorded, STOP_KEY), STOP_KEY]
    others = frame(RECORDED_STOPS, others.assign(made=~_is_among(others, stranded_stops(plan), STOP_KEY)))
    stops = pd.concat([recorded, others.assign(recorded=False)], ignore_index=True)
    stops = stops.merge(plan.stops[[*STOP_KEY, "stop", "delivers_at"]], how="left", on=STOP_KEY)
    return stops.sort_values(["truck_id", "trip", "stop"], ignore_index=True)


def actual_lines(plan: Plan, actuals: Actuals | None) -> pd.DataFrame:
    """Give each customer and product with its ordered_kg, planned_kg, received_kg and owed_kg."""
    received = actual_picks(plan, actuals).groupby(LINE_KEY, as_index=False)[["received_kg"]].sum()
    planned = plan.dispatch[[*LINE_KEY, "ordered_kg"]].assign(planned_kg=plan.dispatch["delivered_kg"])
    lines = planned.merge(received, how="outer", on=LINE_KEY).fillna(0.0)
    marked = actuals.lines[actuals.lines["owed"]] if actuals else frame(RECORDED_LINES)
    lacking = (lines["ordered_kg"] - lines["received_kg"]).clip(lower=0)
    return lines.assign(owed_kg=lacking.where(_is_among(lines, marked, LINE_KEY), 0.0)).round(3)


def _is_among(rows: pd.DataFrame, others: pd.DataFrame, key: list[str]) -> "pd.Series[bool]":
    known = set(others[key].itertuples(index=False, name=None))
    return pd.Series([row in known for row in rows[key].itertuples(index=False, name=None)], rows.index, bool)
