"""The record of a customer or a group: what happened where that is known, and otherwise what is planned."""

from tasks.history.answer import Answer, DateLike, date_range, fetch
from tasks.history.grouping import grouped, kg_sums, percent, period
from tasks.history.happened import HAPPENED, with_open_days
from tasks.history.ids import CHOSEN, choose_customers
from tasks.store import Connection


def customer(
    db: Connection,
    customer_id: str,
    *,
    by: str = "day",
    start: DateLike | None = None,
    end: DateLike | None = None,
) -> Answer:
    """Total the fill rate and punctuality. An order line fills to 100% at most."""
    counts = ", ".join(
        f"coalesce(sum({name}), 0) AS {name}" for name in ("late_stops", "early_stops", "missed_stops")
    )
    sql = f"""
        {HAPPENED}, {CHOSEN}
        SELECT {period(by)} count(*) AS days, {kg_sums("ordered_kg", "delivered_kg")},
            {percent("sum(filled_kg)", "sum(ordered_kg)")} AS fill_pct, coalesce(sum(stops), 0) AS stops,
            {percent("sum(on_time)", "sum(stops)")} AS on_time_pct,
            coalesce(sum(early_minutes), 0) AS early_minutes, coalesce(sum(late_minutes), 0) AS late_minutes,
            {kg_sums("stranded_kg", "planned_kg")}, {counts}, count(*) FILTER (closed) AS closed_days
        FROM (
            SELECT plan_date, closed, sum(ordered_kg) AS ordered_kg, sum(kg) AS delivered_kg,
                sum(filled_kg) AS filled_kg, sum(stranded_kg) AS stranded_kg, sum(planned_kg) AS planned_kg
            FROM happened_lines SEMI JOIN chosen USING (plan_date, customer_id) GROUP BY ALL
        ) LEFT JOIN (
            SELECT plan_date, count(*) AS stops, count(*) FILTER (is_on_time) AS on_time,
                sum(early) AS early_minutes, sum(late) AS late_minutes,
                count(*) FILTER (late > 0) AS late_stops, count(*) FILTER (early > 0) AS early_stops,
                count(*) FILTER (NOT is_served) AS missed_stops
            FROM happened_stops SEMI JOIN chosen USING (plan_date, customer_id) GROUP BY ALL
        ) USING (plan_date)
    """
    dates = date_range(start, end)
    return with_open_days(db, grouped(db, sql, **choose_customers(db, str(customer_id)), **dates), dates)


def orders(
    db: Connection, customer_id: str, *, start: DateLike | None = None, end: DateLike | None = None
) -> Answer:
    """List each day's products, with their order numbers and lots."""
    sql = f"""
        {HAPPENED}, {CHOSEN}
        SELECT plan_date, customer_id, order_id, product_id, name AS product_name, lots, ordered_kg,
            planned_kg, kg AS received_kg, owed_kg, is_recorded AS recorded, reason
        FROM happened_lines JOIN chosen USING (plan_date, customer_id)
        LEFT JOIN order_ids USING (plan_date, customer_id, product_id)
        LEFT JOIN archive.products USING (plan_date, version, product_id)
        ORDER BY plan_date, customer_id, product_id
    """
    dates = date_range(start, end)
    return with_open_days(db, fetch(db, sql, **choose_customers(db, str(customer_id)), **dates), dates)
