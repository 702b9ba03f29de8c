"""Totals over each day's current version, by day, by month or over the whole range."""

from tasks.history.answer import Answer, DateLike, date_range, fetch
from tasks.history.grouping import grouped, kg_sums, money_sums, percent, period
from tasks.history.happened import CURRENT, HAPPENED, IN_RANGE, with_open_days
from tasks.history.ids import lot_key_sql, spellings
from tasks.money_spent import PENALTY_PARTS, SPENT_PARTS
from tasks.store import COST_PARTS, Connection

_PALLET = ("pallet_id", "product_id", "lot", "supplier")
_PALLET_KEY = "concat(pallet_id, chr(0), product_id, chr(0), lot, chr(0), supplier)"


def costs(
    db: Connection, *, by: str = "day", start: DateLike | None = None, end: DateLike | None = None
) -> Answer:
    """Total each part of the planned cost."""
    # Scripts may read the columns by position, so those of a later release come last.
    parts = money_sums(*(f"{part}_cost" for part in COST_PARTS if part != "hours"))
    sql = f"""
        SELECT {period(by)} count(*) AS days, {parts}, {kg_sums("breach_kg", "leftover_kg")},
            {money_sums("hours_cost")}, {_sum_of(SPENT_PARTS)} AS money_spent,
            {_sum_of(PENALTY_PARTS)} AS penalties
        FROM plans WHERE {IN_RANGE}
    """
    return grouped(db, sql, **date_range(start, end))


def product(
    db: Connection,
    product_id: str,
    *,
    by: str = "day",
    start: DateLike | None = None,
    end: DateLike | None = None,
) -> Answer:
    """Total a product's supply, orders, surplus and shortage."""
    weights = kg_sums(
        "received_kg", "held_kg", "ordered_kg", "surplus_kg", "shortage_kg", "delivered_kg", "leftover_kg"
    )
    sql = f"""
        SELECT {period(by)} count(*) AS days, {weights}
        FROM balance WHERE product_id IN $ids AND {IN_RANGE}
    """
    return grouped(db, sql, ids=spellings(db, "products", "product_id", product_id), **date_range(start, end))


def suppliers(
    db: Connection, *, by: str = "all", start: DateLike | None = None, end: DateLike | None = None
) -> Answer:
    """Total what each supplier delivered and what was held. A pallet counts only on the day it came."""
    matches = " AND ".join(
        f"(h.{name} IS NULL OR {lot_key_sql(f'h.{name}')} = {lot_key_sql(f'a.{name}')})" for name in _PALLET
    )
    sql = f"""
        WITH carried AS (
            SELECT v.plan_date, pallet_id, product_id, lot, supplier
            FROM archive.versions v {CURRENT} JOIN archive.leftover l
                ON (l.plan_date, l.version) = (carried_from_date, carried_from_version)
            UNION ALL
            SELECT v.plan_date, pallet_id, product_id, lot, supplier
            FROM archive.versions v {CURRENT}
            JOIN archive.records r ON (r.plan_date, r.stock_changes) = (carried_from_date, carried_changes)
            JOIN archive.recorded_picks p ON (p.plan_date, p.record) = (r.plan_date, r.record)
            WHERE returned_kg > 0
        ), listed_again AS (
            SELECT plan_date, pallet_id, product_id FROM exceptions WHERE cause = 'listed_again'
        ), came AS (
            SELECT *, {_PALLET_KEY} AS pallet FROM archive.arrivals a {CURRENT}
            WHERE NOT EXISTS (
                FROM carried c ANTI JOIN listed_again USING (plan_date, pallet_id, product_id)
                WHERE c.plan_date = a.plan_date AND c.pallet_id = a.pallet_id AND c.product_id = a.product_id
                    AND c.lot IS NOT DISTINCT FROM a.lot AND c.supplier IS NOT DISTINCT FROM a.supplier
            )
        ), not_kept AS (
            -- A pallet that was carried over may be found short days after it came.
            SELECT came.plan_date, came.pallet, sum(missing_kg) AS missing_kg,
                sum(returned_kg) AS returned_kg, sum(lost_kg) AS lost_kg
            FROM (
                SELECT *, {_PALLET_KEY} AS pallet
                FROM archive.recorded_picks SEMI JOIN archive.latest_records USING (plan_date, record)
                WHERE missing_kg + returned_kg + lost_kg > 0
            ) pick ASOF JOIN came ON pick.pallet = came.pallet AND pick.plan_date >= came.plan_date
            GROUP BY ALL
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
            FROM came a JOIN archive.products USING (plan_date, version, product_id)
            JOIN (
                SELECT plan_date, version, (settings ->> '$.dock.max_temperature_c')::DOUBLE AS warmest
                FROM archive.versions
            ) USING (plan_date, version)
            WHERE {IN_RANGE}
        ), weighed AS (
            SELECT plan_date, pallet_id, kg - coalesce(missing_kg, 0) AS received_kg,
                coalesce(net_kg, kg) * (1 - coalesce(missing_kg / nullif(kg, 0), 0)) AS net_kg,
                min(supplier) OVER (PARTITION BY lower(supplier)) AS supplier,
                if(held IS NULL, 0, kg) AS held_kg, if(held = 'warm', kg, 0) AS warm_kg,
                if(held = 'expired', kg, 0) AS expired_kg, if(held = 'blocked', kg, 0) AS blocked_kg,
                coalesce(missing_kg, 0) AS missing_kg, coalesce(returned_kg, 0) AS returned_kg,
                coalesce(lost_kg, 0) AS lost_kg
            FROM received LEFT JOIN not_kept USING (plan_date, pallet)
        )
        SELECT {period(by)} supplier, count(DISTINCT plan_date) AS days,
            count(DISTINCT (plan_date, pallet_id)) AS pallets,
            {kg_sums("received_kg", "net_kg", "held_kg", "warm_kg", "expired_kg")},
            {percent("sum(held_kg)", "sum(received_kg)")} AS held_pct,
            {kg_sums("blocked_kg", "missing_kg", "returned_kg", "lost_kg")}
        FROM weighed
    """
    dates = date_range(start, end)
    return with_open_days(db, grouped(db, sql, **dates), dates)


def trucks(
    db: Connection, *, by: str = "all", start: DateLike | None = None, end: DateLike | None = None
) -> Answer:
    """Total each truck's trips, load and cost, including trucks that never went out."""
    sql = f"""
        SELECT {period(by)} truck_id, count(DISTINCT plan_date) AS days,
            count(DISTINCT plan_date) FILTER (trip IS NOT NULL) AS days_used, count(trip) AS trips,
            coalesce(sum(stops), 0) AS stops, round(coalesce(sum(load_kg), 0), 3) AS load_kg,
            {percent("sum(load_kg)", "sum(r.capacity_kg)")} AS load_pct,
            coalesce(sum(ends_at - departs_at), 0) AS road_minutes,
            round(coalesce(sum(r.fixed_cost), 0), 2) AS fixed_cost,
            {money_sums("travel_cost")},
            {percent("sum(load_volume) FILTER (r.capacity_volume > 0)", "sum(r.capacity_volume)")}
                AS volume_pct,
            {money_sums("hours_cost")}
        FROM archive.trucks {CURRENT} LEFT JOIN archive.routes r USING (plan_date, version, truck_id)
        WHERE {IN_RANGE}
    """
    return grouped(db, sql, **date_range(start, end))


def trends(db: Connection, *, start: DateLike | None = None, end: DateLike | None = None) -> Answer:
    """One row a day, as `tasks.report.trends` draws it."""
    counts = "ordered_kg filled_kg stops late_stops on_time_stops trucks_used load_kg capacity_kg"
    counts += " habit_customers kept_customers early_stops"
    figures = {part: f"{part}_cost" for part in COST_PARTS} | {name: name for name in counts.split()}
    columns = ", ".join(f"coalesce({column}, 0) AS {name}" for name, column in figures.items())
    sql = f"""
        {HAPPENED}
        SELECT plan_date, status, {columns}, closed
        FROM plans JOIN archive.actual_days USING (plan_date)
        LEFT JOIN (
            SELECT plan_date, sum(ordered_kg) AS ordered_kg, sum(filled_kg) AS filled_kg
            FROM happened_lines GROUP BY ALL
        ) USING (plan_date)
        LEFT JOIN (
            SELECT plan_date, count(*) AS stops, count(*) FILTER (late > 0) AS late_stops,
                count(*) FILTER (early > 0) AS early_stops, count(*) FILTER (is_on_time) AS on_time_stops
            FROM happened_stops GROUP BY ALL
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
        WHERE {IN_RANGE} ORDER BY plan_date
    """
    return fetch(db, sql, **date_range(start, end))


def _sum_of(parts: tuple[str, ...]) -> str:
    return "round(sum({}), 2)".format(" + ".join(f"coalesce({part}_cost, 0)" for part in parts))
