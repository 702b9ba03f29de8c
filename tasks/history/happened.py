"""SQL for each pick, stop and order line as it happened, or as it is planned where nothing is recorded."""

import datetime as dt
from dataclasses import replace

from schemas.i18n import Joined, Phrase
from tasks.history.answer import Answer, fetch
from tasks.store import Connection

IN_RANGE = "plan_date BETWEEN $start AND $end"
CURRENT = "SEMI JOIN archive.latest USING (plan_date, version)"
MOST_NAMED = 31

_STOP = "plan_date, truck_id, trip, customer_id"
_LINE = "plan_date, customer_id, product_id"
_STRANDED = f"""
    stranded AS (
        SELECT {_STOP}, true AS is_stranded
        FROM archive.stops {CURRENT}
        JOIN (
            SELECT plan_date, version, (commitments -> 'without_trucks')::MAP(VARCHAR, BIGINT) AS out_from
            FROM archive.versions WHERE commitments IS NOT NULL
        ) USING (plan_date, version)
        WHERE delivers_at >= out_from[truck_id]
    )
"""
"""The stops that were due after their truck broke down."""

HAPPENED = f"""
    WITH {_STRANDED}, happened_picks AS (
        SELECT *, coalesce(received_kg, if(is_stranded, 0, planned_kg)) AS kg,
            if(is_stranded AND kg = 0, planned_kg, 0) AS stranded_kg
        FROM archive.deliveries LEFT JOIN stranded USING ({_STOP}) WHERE {IN_RANGE}
    ), happened_lines AS (
        SELECT {_LINE}, version, closed, ordered_kg, planned_kg, owed_kg, under_cost, over_cost,
            round(coalesce(picked_kg, 0), 3) AS kg, least(ordered_kg, kg) AS filled_kg, weighed_kg, lots,
            reason, coalesce(stranded_kg, 0) AS stranded_kg, received_kg IS NOT NULL AS is_recorded
        FROM archive.actual_lines LEFT JOIN (
            SELECT {_LINE}, sum(kg) AS picked_kg, sum(stranded_kg) AS stranded_kg,
                string_agg(DISTINCT lot, ', ' ORDER BY lot) FILTER (kg > 0) AS lots,
                string_agg(DISTINCT reason, '; ' ORDER BY reason) AS reason
            FROM happened_picks GROUP BY ALL
        ) USING ({_LINE})
        WHERE {IN_RANGE}
    ), happened_stops AS (
        SELECT {_STOP}, a.delivers_at, arrived_at,
            -- With no time given, only goods show that the truck came.
            coalesce(made, is_stranded IS NULL) AND (arrived_at IS NOT NULL OR kg IS DISTINCT FROM 0)
                AS is_served,
            if(is_served, coalesce(a.early_minutes, p.early_minutes), 0) AS early,
            if(is_served, greatest(coalesce(a.late_minutes, p.late_minutes), arrived_at - latest), 0) AS late,
            is_served AND early + late = 0 AS is_on_time,
            coalesce(a.early_cost + a.late_cost, if(is_stranded, 0, p.time_cost)) AS penalty
        FROM (FROM archive.actual_stops WHERE {IN_RANGE}) a
        LEFT JOIN (FROM stops WHERE {IN_RANGE}) p USING ({_STOP})
        LEFT JOIN stranded USING ({_STOP})
        LEFT JOIN (SELECT {_STOP}, sum(kg) AS kg FROM happened_picks GROUP BY ALL) USING ({_STOP})
        LEFT JOIN (
            SELECT plan_date, customer_id, latest FROM archive.customers {CURRENT} WHERE {IN_RANGE}
        ) USING (plan_date, customer_id)
    ), order_ids AS (
        SELECT {_LINE}, string_agg(DISTINCT order_id, ', ' ORDER BY order_id) AS order_id
        FROM archive.orders {CURRENT} WHERE {IN_RANGE} GROUP BY ALL
    )
"""
"""Opens a query that has `$start` and `$end`. `kg` is what the customer has."""


def open_days(db: Connection, dates: set[object]) -> list[Phrase]:
    """Say which of these dates are not closed, and so count as planned."""
    sql = "SELECT plan_date FROM archive.actual_days WHERE NOT closed ORDER BY ALL"
    if not (found := [date for (date,) in fetch(db, sql).rows if date in dates]):
        return []
    return [Phrase("Not closed, so as planned where nothing is recorded: {dates}.", dates=listed(found))]


def with_open_days(db: Connection, answer: Answer, dates: dict[str, dt.date]) -> Answer:
    """Add to an answer how many days of its range are not closed."""
    sql = f"SELECT count(*) FROM archive.actual_days WHERE NOT closed AND {IN_RANGE}"
    ((count,),) = fetch(db, sql, **dates).rows
    advice = Phrase(
        "Days that are not closed, and count as planned where nothing is recorded: {count}.", count=count
    )
    return replace(answer, advice=[advice]) if count and answer.rows else answer


def listed(items: list[object]) -> Phrase:
    """Name the items, or the first of them if they are many."""
    named = Joined(", ", items[:MOST_NAMED])
    others = len(items) - MOST_NAMED
    return Phrase("{some} and {count} more", some=named, count=others) if others > 0 else named
