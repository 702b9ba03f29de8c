"""Totals over each day's current version, by day, by month or over the whole range."""

from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks.history.answer import Answer, DateLike, date_range, fetch
from tasks.history.ids import lot_key_sql, spellings
from tasks.store import COST_PARTS, Connection

PERIODS = {"day": "plan_date,", "month": "strftime(plan_date, '%Y-%m') AS month,", "all": ""}
_IN_RANGE = "plan_date BETWEEN $start AND $end"
_PALLET = ("pallet_id", "product_id", "lot", "supplier")
_CURRENT = "SEMI JOIN archive.latest USING (plan_date, version)"
# A stop due after its truck broke down is neither filled nor punctual.
_SERVED = """
    WITH stranded AS (
        SELECT plan_date, truck_id, trip, customer_id
        FROM archive.stops SEMI JOIN archive.latest USING (plan_date, version)
        JOIN (
            SELECT plan_date, version, (commitments -> 'without_trucks')::MAP(VARCHAR, BIGINT) AS out_from
            FROM archive.versions WHERE commitments IS NOT NULL
        ) USING (plan_date, version)
        WHERE delivers_at >= out_from[truck_id]
    ), served_lines AS (
        SELECT plan_date, customer_id, ordered_kg, coalesce(kg, 0) AS stranded_kg,
            delivered_kg - stranded_kg AS received_kg, least(ordered_kg, received_kg) AS filled_kg
        FROM dispatch LEFT JOIN (
            SELECT plan_date, customer_id, product_id, sum(kg) AS kg
            FROM loads SEMI JOIN stranded USING (plan_date, truck_id, trip, customer_id) GROUP BY ALL
        ) USING (plan_date, customer_id, product_id)
    ), served_stops AS (
        SELECT plan_date, customer_id, early_minutes, late_minutes,
            early_minutes + late_minutes = 0 AND stranded.trip IS NULL AS is_on_time
        FROM stops LEFT JOIN stranded USING (plan_date, truck_id, trip, customer_id)
    )
"""


def costs(
    db: Connection, *, by: str = "day", start: DateLike | None = None, end: DateLike | None = None
) -> Answer:
    """Total each part of the cost."""
    # Scripts may read the columns by position, so those of a later release come last.
    parts = _money(*(f"{part}_cost" for part in COST_PARTS if part != "hours"))
    sql = f"""
        SELECT {_period(by)} count(*) AS days, {parts}, {_kg("breach_kg", "leftover_kg")},
            {_money("hours_cost")}
        FROM plans WHERE {_IN_RANGE}
    """
    return _grouped(db, sql, **date_range(start, end))


def customer(
    db: Connection,
    customer_id: str,
    *,
    by: str = "day",
    start: DateLike | None = None,
    end: DateLike | None = None,
) -> Answer:
    """Total a customer's fill rate and punctuality. An order line fills to 100% at most."""
    own = f"customer_id IN $ids AND {_IN_RANGE}"
    sql = f"""
        {_SERVED}
        SELECT {_period(by)} count(*) AS days, {_kg("ordered_kg", "delivered_kg")},
            {_percent("sum(filled_kg)", "sum(ordered_kg)")} AS fill_pct, coalesce(sum(stops), 0) AS stops,
            {_percent("sum(on_time)", "sum(stops)")} AS on_time_pct,
            coalesce(sum(early_minutes), 0) AS early_minutes, coalesce(sum(late_minutes), 0) AS late_minutes,
            {_kg("stranded_kg")}
        FROM (
            SELECT plan_date, sum(ordered_kg) AS ordered_kg, sum(received_kg) AS delivered_kg,
                sum(filled_kg) AS filled_kg, sum(stranded_kg) AS stranded_kg
            FROM served_lines WHERE {own} GROUP BY plan_date
        ) LEFT JOIN (
            SELECT plan_date, count(*) AS stops, count(*) FILTER (is_on_time) AS on_time,
                sum(early_minutes) AS early_minutes, sum(late_minutes) AS late_minutes
            FROM served_stops WHERE {own} GROUP BY plan_date
        ) USING (plan_date)
    """
    return _grouped(
        db, sql, ids=spellings(db, "customers", "customer_id", customer_id), **date_range(start, end)
    )


def product(
    db: Connection,
    product_id: str,
    *,
    by: str = "day",
    start: DateLike | None = None,
    end: DateLike | None = None,
) -> Answer:
    """Total a product's supply, orders, surplus and shortage."""
    weights = _kg(
        "received_kg", "held_kg", "ordered_kg", "surplus_kg", "shortage_kg", "delivered_kg", "leftover_kg"
    )
    sql = f"""
        SELECT {_period(by)} count(*) AS days, {weights}
        FROM balance WHERE product_id IN $ids AND {_IN_RANGE}
    """
    return _grouped(
        db, sql, ids=spellings(db, "products", "product_id", product_id), **date_range(start, end)
    )


def suppliers(
    db: Connection, *, by: str = "all", start: DateLike | None = None, end: DateLike | None = None
) -> Answer:
    """Total what each supplier delivered and what was held. A pallet counts only on the day it came."""
    matches = " AND ".join(
        f"(h.{name} IS NULL OR {lot_key_sql(f'h.{name}')} = {lot_key_sql(f'a.{name}')})" for name in _PALLET
    )
    sql = f"""
        WITH carried AS (
            SELECT p.plan_date, pallet_id, product_id, lot, supplier
            FROM plans p JOIN archive.leftover l
                ON (l.plan_date, l.version) = (carried_from_date, carried_from_version)
        ), listed_again AS (
            SELECT plan_date, pallet_id, product_id FROM exceptions WHERE cause = 'listed_again'
        ), received AS (
            SELECT a.*, quantity * if(unit = 'pack', pack_kg, 1) AS kg,
                CASE
                    WHEN temperature_c > coalesce(max_temperature_c, warmest) THEN 'warm'
                    WHEN best_before < plan_date THEN 'expired'
                    WHEN EXISTS (
                        FROM archive.holds h
                        WHERE h.plan_date = a.plan_date AND h.version = a.version AND {matches}
                    ) THEN 'blocked'
                END AS held
            FROM archive.arrivals a {_CURRENT}
            JOIN archive.products USING (plan_date, version, product_id)
            JOIN (
                SELECT plan_date, version, (settings ->> '$.dock.max_temperature_c')::DOUBLE AS warmest
                FROM archive.versions
            ) USING (plan_date, version)
            WHERE {_IN_RANGE} AND NOT EXISTS (
                FROM carried c ANTI JOIN listed_again USING (plan_date, pallet_id, product_id)
                WHERE c.plan_date = a.plan_date AND c.pallet_id = a.pallet_id AND c.product_id = a.product_id
                    AND c.lot IS NOT DISTINCT FROM a.lot AND c.supplier IS NOT DISTINCT FROM a.supplier
            )
        ), weighed AS (
            SELECT plan_date, pallet_id, kg AS received_kg, coalesce(net_kg, kg) AS net_kg,
                min(supplier) OVER (PARTITION BY lower(supplier)) AS supplier,
                if(held IS NULL, 0, kg) AS held_kg, if(held = 'warm', kg, 0) AS warm_kg,
                if(held = 'expired', kg, 0) AS expired_kg, if(held = 'blocked', kg, 0) AS blocked_kg
            FROM received
        )
        SELECT {_period(by)} supplier, count(DISTINCT plan_date) AS days,
            count(DISTINCT (plan_date, pallet_id)) AS pallets,
            {_kg("received_kg", "net_kg", "held_kg", "warm_kg", "expired_kg")},
            {_percent("sum(held_kg)", "sum(received_kg)")} AS held_pct, {_kg("blocked_kg")}
        FROM weighed
    """
    return _grouped(db, sql, **date_range(start, end))


def trucks(
    db: Connection, *, by: str = "all", start: DateLike | None = None, end: DateLike | None = None
) -> Answer:
    """Total each truck's trips, load and cost, including trucks that never went out."""
    sql = f"""
        SELECT {_period(by)} truck_id, count(DISTINCT plan_date) AS days,
            count(DISTINCT plan_date) FILTER (trip IS NOT NULL) AS days_used, count(trip) AS trips,
            coalesce(sum(stops), 0) AS stops, round(coalesce(sum(load_kg), 0), 3) AS load_kg,
            {_percent("sum(load_kg)", "sum(r.capacity_kg)")} AS load_pct,
            coalesce(sum(ends_at - departs_at), 0) AS road_minutes,
            round(coalesce(sum(r.fixed_cost), 0), 2) AS fixed_cost,
            {_money("travel_cost")},
            {_percent("sum(load_volume) FILTER (r.capacity_volume > 0)", "sum(r.capacity_volume)")}
                AS volume_pct,
            {_money("hours_cost")}
        FROM archive.trucks {_CURRENT} LEFT JOIN archive.routes r USING (plan_date, version, truck_id)
        WHERE {_IN_RANGE}
    """
    return _grouped(db, sql, **date_range(start, end))


def trends(db: Connection, *, start: DateLike | None = None, end: DateLike | None = None) -> Answer:
    """One row a day, as `tasks.report.trends` draws it."""
    counts = "ordered_kg filled_kg stops late_stops on_time_stops trucks_used load_kg capacity_kg"
    counts += " habit_customers kept_customers"
    figures = {part: f"{part}_cost" for part in COST_PARTS} | {name: name for name in counts.split()}
    columns = ", ".join(f"coalesce({column}, 0) AS {name}" for name, column in figures.items())
    sql = f"""
        {_SERVED}
        SELECT plan_date, status, {columns} FROM plans
        LEFT JOIN (
            SELECT plan_date, sum(ordered_kg) AS ordered_kg, sum(filled_kg) AS filled_kg
            FROM served_lines GROUP BY ALL
        ) USING (plan_date)
        LEFT JOIN (
            SELECT plan_date, count(*) AS stops, count(*) FILTER (late_minutes > 0) AS late_stops,
                count(*) FILTER (is_on_time) AS on_time_stops
            FROM served_stops GROUP BY ALL
        ) USING (plan_date)
        LEFT JOIN (
            SELECT plan_date, count(DISTINCT truck_id) AS trucks_used, sum(load_kg) AS load_kg,
                sum(capacity_kg) AS capacity_kg
            FROM routes GROUP BY ALL
        ) USING (plan_date)
        LEFT JOIN (
            SELECT plan_date, count(DISTINCT customer_id) AS habit_customers,
                count(DISTINCT customer_id) FILTER (usual.truck_id = stops.truck_id) AS kept_customers
            FROM archive.usual_trucks usual JOIN stops USING (plan_date, version, customer_id) GROUP BY ALL
        ) USING (plan_date)
        WHERE {_IN_RANGE} ORDER BY plan_date
    """
    return fetch(db, sql, **date_range(start, end))


def _grouped(db: Connection, sql: str, **parameters: object) -> Answer:
    return fetch(db, f"FROM ({sql} GROUP BY ALL) WHERE days > 0 ORDER BY ALL", **parameters)


def _period(by: str) -> str:
    if by not in PERIODS:
        known = ", ".join(PERIODS)
        raise InputRefused(
            Phrase("Cannot total by '{period}'. Choose one of: {known}.", period=by, known=known)
        )
    return PERIODS[by]


def _kg(*columns: str) -> str:
    return ", ".join(f"round(sum({column}), 3) AS {column}" for column in columns)


def _money(*columns: str) -> str:
    return ", ".join(f"round(coalesce(sum({column}), 0), 2) AS {column}" for column in columns)


def _percent(part: str, whole: str) -> str:
    return f"round(100 * {part} / nullif({whole}, 0), 1)"
