"""For the accountant: what each customer received and is to pay, and the cash that each driver took."""

from collections import defaultdict
from typing import Any

from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks.history.answer import Answer, DateLike, as_date, date_range, fetch
from tasks.history.happened import CURRENT, HAPPENED, IN_RANGE, listed, open_days
from tasks.history.ids import CHOSEN, choose_customers
from tasks.store import Connection

_STATEMENT = f"""
    {HAPPENED}, {CHOSEN}, contracts AS (
        SELECT plan_date, customer_id, product_id, price_per_kg, penalties_owed
        FROM archive.contracts {CURRENT} WHERE {IN_RANGE}
    ), priced AS (
        SELECT l.*, customer_name, products.name AS product_name,
            coalesce(own.price_per_kg, general.price_per_kg, products.price_per_kg) AS price_per_kg,
            coalesce(own.penalties_owed, general.penalties_owed, false) AS is_owed,
            -- A plan's quantity_cost includes its change cost, which nobody is owed.
            coalesce(
                under_cost + over_cost,
                greatest(quantity_cost - change_cost * abs(planned_kg - l.ordered_kg), 0),
                0
            ) AS quantity_penalty
        FROM happened_lines l JOIN chosen USING (plan_date, customer_id)
        LEFT JOIN (
            SELECT plan_date, customer_id, product_id, quantity_cost FROM dispatch WHERE {IN_RANGE}
        ) USING (plan_date, customer_id, product_id)
        LEFT JOIN archive.products USING (plan_date, version, product_id)
        LEFT JOIN contracts own USING (plan_date, customer_id, product_id)
        LEFT JOIN (
            SELECT * EXCLUDE (product_id) FROM contracts WHERE product_id IS NULL
        ) general USING (plan_date, customer_id)
        JOIN (
            SELECT plan_date, version,
                coalesce((settings ->> '$.terms.change_cost')::DOUBLE, 0) AS change_cost
            FROM archive.versions
        ) USING (plan_date, version)
    )
    SELECT plan_date, customer_id, order_id, product_id, ordered_kg, kg AS received_kg, closed,
        if(kg = 0, 0, round(coalesce(weighed_kg, kg) * price_per_kg, 2)) AS amount,
        round(if(is_owed, quantity_penalty + if(
            product_id = min(product_id) OVER (PARTITION BY plan_date, customer_id, is_owed),
            coalesce(time_penalty, 0),
            0
        ), 0), 2) AS penalty,
        weighed_kg, price_per_kg, customer_name, product_name
    FROM priced LEFT JOIN order_ids USING (plan_date, customer_id, product_id)
    LEFT JOIN (
        SELECT plan_date, customer_id, sum(penalty) AS time_penalty FROM happened_stops GROUP BY ALL
    ) USING (plan_date, customer_id)
    ORDER BY plan_date, customer_id, product_id
"""


def statement(
    db: Connection, customer: str | None = None, *, start: DateLike | None = None, end: DateLike | None = None
) -> Answer:
    """List each day, customer and product, with its amount and the penalty that the customer is owed.

    Prices, contracts and groups are those that each day was planned with. The penalty for being early or
    late stands on the first of the customer's rows of that day that earn penalties.
    """
    chosen = choose_customers(db, customer) | date_range(start, end)
    answer = fetch(db, _STATEMENT, **chosen)
    lines = answer.records()
    notes = [*open_days(db, {line["plan_date"] for line in lines}), *_unpriced(lines)]
    notes += _not_in_group(db, chosen) if chosen["groups"] else []
    return Answer(answer.columns, answer.rows, notes, totals=_by_customer(lines))


def cash(db: Connection, date: DateLike) -> Answer:
    """Total the cash that each truck's driver collected on a day, as it is recorded."""
    day = as_date(date)
    if not fetch(db, "FROM archive.latest WHERE plan_date = $day", day=day).rows:
        raise InputRefused(Phrase("The history has no plan for {date}.", date=day))
    sql = """
        SELECT plan_date, truck_id, driver, count(*) AS stops, round(coalesce(sum(cash), 0), 2) AS cash,
            string_agg(customer_id, ', ' ORDER BY trip, stop) FILTER (cash > 0) AS paid_by, closed
        FROM archive.actual_stops LEFT JOIN archive.trucks USING (plan_date, version, truck_id)
        WHERE plan_date = $day GROUP BY ALL ORDER BY truck_id
    """
    answer = fetch(db, sql, day=day)
    is_open = any(not truck["closed"] for truck in answer.records())
    so_far = Phrase("{date} is not closed, so this is only the cash that is recorded so far.", date=day)
    return Answer(answer.columns, answer.rows, [so_far] if is_open else [])


def _by_customer(lines: list[dict[str, Any]]) -> Answer:
    own = defaultdict(list)
    for line in lines:
        own[line["customer_id"]].append(line)
    figures = {"ordered_kg": 3, "received_kg": 3, "amount": 2, "penalty": 2}
    rows = [
        (
            customer,
            rows[-1]["customer_name"],
            *(round(sum((row[name] or 0 for row in rows), 0.0), places) for name, places in figures.items()),
            all(row["closed"] for row in rows),
        )
        for customer, rows in sorted(own.items())
    ]
    return Answer(["customer_id", "customer_name", *figures, "closed"], rows)


def _unpriced(lines: list[dict[str, Any]]) -> list[Phrase]:
    if not (products := sorted({line["product_id"] for line in lines if line["amount"] is None})):
        return []
    note = Phrase(
        "Some rows have no amount, and are left out of the total amount, because their day was planned with "
        "no price for {products}. Give price_per_kg in products or contracts for the days to come.",
        products=listed(products),
    )
    return [note]


def _not_in_group(db: Connection, chosen: dict[str, Any]) -> list[Phrase]:
    sql = f"""
        WITH {CHOSEN}
        SELECT DISTINCT customer_id FROM dispatch ANTI JOIN chosen USING (plan_date, customer_id)
        WHERE {IN_RANGE} AND customer_id IN (
            SELECT customer_id FROM archive.customers {CURRENT} WHERE list_contains($groups, "group")
        ) ORDER BY ALL
    """
    if not (customers := [customer for (customer,) in fetch(db, sql, **chosen).rows]):
        return []
    note = Phrase(
        "The days on which these customers were not in the group are left out: {customers}. "
        "Their own statements have them.",
        customers=listed(customers),
    )
    return [note]
