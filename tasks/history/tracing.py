"""Recall: where the goods of a lot or a pallet went.

A missed customer is the worst fault, so whatever the rows cannot show is said in notes.
"""

import datetime as dt
from typing import Any

from schemas.errors import InputRefused
from schemas.i18n import Advice, Joined, Phrase
from tasks.faults import quoted
from tasks.history.answer import Answer, DateLike, date_range, fetch
from tasks.history.happened import open_days
from tasks.history.hold_advice import how_to_hold
from tasks.history.ids import spellings
from tasks.names import id_key
from tasks.store import Connection


def recall(
    db: Connection,
    *,
    lot: str | None = None,
    pallet: str | None = None,
    all_versions: bool = False,
    start: DateLike | None = None,
    end: DateLike | None = None,
) -> Answer:
    """List the deliveries of a lot or a pallet. Given both, it lists those of either."""
    given = {column: value for column, value in (("lot", lot), ("pallet_id", pallet)) if value is not None}
    if not given:
        raise InputRefused(
            Advice(
                terminal=Phrase(
                    "Name the goods to trace: a lot with --lot, a pallet with --pallet, or both."
                ),
                desk=Phrase("Name a lot or a pallet first."),
            )
        )
    ids, notes = _spelt(db, given)
    goods = "({})".format(" OR ".join(f"{column} IN ${column}" for column in ids))
    dates = date_range(start, end)

    picks = _picks(db, goods, ids)
    every = picks.records()
    in_range = [pick for pick in every if dates["start"] <= pick["plan_date"] <= dates["end"]]
    shown = [pick for pick in in_range if all_versions or pick["is_current"]]
    if replaced := sorted(_deliveries(in_range) - _deliveries(shown)):
        notes.append(_sent_by_replaced_versions(replaced))
    if outside := len(_deliveries(every) - _deliveries(in_range)):
        notes.append(
            Phrase(
                "Deliveries of these goods outside the date range, and not listed: {count}.", count=outside
            )
        )
    notes += _not_kept(db, goods, ids)
    notes += _still_on_dock(db, goods, ids) + (_reused_id(db, ids["pallet_id"]) if "pallet_id" in ids else [])
    planned = open_days(db, {pick["plan_date"] for pick in shown if not pick["recorded"]})
    return Answer(picks.columns, [tuple(pick.values()) for pick in shown], notes, planned + how_to_hold(ids))


def _spelt(db: Connection, given: dict[str, str]) -> tuple[dict[str, list[str]], list[Phrase]]:
    """Find each id's spellings, with notes on those that were not as typed. Refused if none is known."""
    ids: dict[str, list[str]] = {}
    notes: list[Phrase] = []
    for column, typed in given.items():
        try:
            ids[column] = spellings(db, "arrivals", column, typed)
        except InputRefused as unknown:
            notes.append(unknown.message)
            continue
        if [id_key(spelling) for spelling in ids[column]] != [id_key(str(typed))]:
            notes.append(
                Phrase(
                    "{typed} was found written as: {spellings}.",
                    typed=quoted(str(typed)),
                    spellings=", ".join(ids[column]),
                )
            )
    if not ids:
        raise InputRefused(Joined(" ", notes))
    return ids, notes


def _deliveries(picks: list[dict[str, Any]]) -> set[tuple[str, dt.date]]:
    return {(pick["customer_id"], pick["plan_date"]) for pick in picks}


def _sent_by_replaced_versions(deliveries: list[tuple[str, dt.date]]) -> Phrase:
    named = Joined(
        ", ", [Phrase("{customer} on {date}", customer=who, date=date) for who, date in deliveries]
    )
    sent = Phrase(
        "Versions that were later replaced also sent these goods to {deliveries}.", deliveries=named
    )
    remedy = Advice(
        terminal=Phrase("If trucks were loaded from those, recall there too: --all-versions lists them."),
        desk=Phrase("If trucks were loaded from those versions, recall here too."),
    )
    return Joined(" ", [sent, remedy])


def _picks(db: Connection, goods: str, ids: dict[str, list[str]]) -> Answer:
    """Find the goods' picks in every version and date, since a carried-over pallet keeps its id and lot.

    A current pick that is recorded has the kg that the customer kept.
    """
    sql = f"""
        WITH latest_picks AS MATERIALIZED (
            SELECT *, coalesce(received_kg, planned_kg) AS kg, received_kg IS NOT NULL AS recorded
            FROM archive.deliveries WHERE {goods}
        ), kept_none AS (
            SELECT plan_date, customer_id FROM latest_picks GROUP BY ALL HAVING sum(kg) = 0
        ), picks AS MATERIALIZED (
            FROM latest_picks WHERE kg > 0
            UNION ALL BY NAME
            SELECT *, false AS recorded FROM archive.loads
            ANTI JOIN archive.latest USING (plan_date, version)
            ANTI JOIN kept_none USING (plan_date, customer_id) WHERE {goods}
        ), phones AS (
            SELECT customer_id, arg_max(phone, (plan_date, version)) AS latest_phone
            FROM archive.customers WHERE phone NOTNULL GROUP BY ALL
        )
        SELECT p.plan_date, customer_id, name AS customer_name, address, p.product_id, p.pallet_id, p.lot,
            supplier, round(sum(kg), 3) AS kg, truck_id, trip, p.version,
            p.version = latest.version AS is_current, latest_phone AS phone, recorded
        FROM picks p
        LEFT JOIN archive.customers USING (plan_date, version, customer_id)
        JOIN archive.latest USING (plan_date)
        LEFT JOIN phones USING (customer_id)
        GROUP BY ALL ORDER BY p.plan_date, p.version DESC, customer_id, p.product_id, p.pallet_id, p.lot
    """
    return fetch(db, sql, **ids)


def _not_kept(db: Connection, goods: str, ids: dict[str, list[str]]) -> list[Phrase]:
    sql = f"""
        SELECT plan_date AS date, customer_id AS customer, product_id AS product,
            sum(returned_kg) AS returned, sum(lost_kg) AS lost, sum(missing_kg) AS missing
        FROM archive.deliveries WHERE {goods} AND received_kg < planned_kg GROUP BY ALL ORDER BY ALL
    """
    notes = []
    for row in fetch(db, sql, **ids).records():
        fates = {
            "returned": Phrase("{kg} kg came back to the dock", kg=row["returned"]),
            "lost": Phrase("{kg} kg was lost", kg=row["lost"]),
            "missing": Phrase("{kg} kg never came from the supplier", kg=row["missing"]),
        }
        notes.append(
            Phrase(
                "Of the {product} planned for {customer} on {date}, {fates}.",
                product=row["product"],
                customer=row["customer"],
                date=row["date"],
                fates=Joined(", ", [fate for name, fate in fates.items() if row[name]]),
            )
        )
    return notes


def _still_on_dock(db: Connection, goods: str, ids: dict[str, list[str]]) -> list[Phrase]:
    """What is held, left over or returned, unless the next plan carried it over."""
    pallet = "plan_date, version, pallet_id, product_id, lot, supplier"
    sql = f"""
        WITH moves AS (
            SELECT {pallet}, quantity * if(unit = 'pack', pack_kg, 1) AS kg
            FROM archive.arrivals JOIN archive.products USING (plan_date, version, product_id) WHERE {goods}
            UNION ALL SELECT {pallet}, coalesce(returned_kg - extra_kg, 0) - planned_kg
            FROM archive.deliveries WHERE {goods}
        ), unshipped AS (
            SELECT plan_date, pallet_id, product_id, lot, supplier, round(sum(kg), 3) AS kg
            FROM moves SEMI JOIN archive.latest USING (plan_date, version) GROUP BY ALL
        ), carried AS (
            SELECT carried_from_date AS plan_date, pallet_id, product_id, lot, supplier
            FROM archive.arrivals JOIN plans USING (plan_date, version) WHERE {goods} AND arrives_at IS NULL
        )
        SELECT plan_date, pallet_id, product_id, kg FROM unshipped u WHERE kg > 0 AND NOT EXISTS (
            FROM carried c WHERE c.plan_date = u.plan_date AND c.pallet_id = u.pallet_id
                AND c.product_id = u.product_id AND c.lot IS NOT DISTINCT FROM u.lot
                AND coalesce(lower(c.supplier) = lower(u.supplier), true)
        ) ORDER BY ALL
    """
    return [
        Phrase(
            "Not shipped: {kg} kg of {product} on pallet {pallet} stayed at the dock on {date}.",
            kg=kg,
            product=product,
            pallet=name,
            date=date,
        )
        for date, name, product, kg in fetch(db, sql, **ids).rows
    ]


def _reused_id(db: Connection, pallet_ids: list[str]) -> list[Phrase]:
    sql = """
        SELECT min(plan_date), lower(supplier) FROM archive.arrivals WHERE pallet_id IN $ids
        GROUP BY product_id, lot, best_before, lower(supplier)
    """
    uses = fetch(db, sql, ids=pallet_ids).rows
    first_seen, suppliers = {date for date, _ in uses}, {supplier for _, supplier in uses if supplier}
    by_lot = Phrase("To narrow the search, fill in only “Lot”.")
    if (count := len(first_seen)) > 1:
        reused = Phrase(
            "This pallet id was used for different goods on {count} dates, and all are traced.", count=count
        )
        remedy = Advice(
            terminal=Phrase("Narrow the search with --from or --to, or give only --lot."), desk=by_lot
        )
    elif (count := len(suppliers)) > 1:
        reused = Phrase("This pallet id was used by {count} suppliers, and all are traced.", count=count)
        remedy = Advice(terminal=Phrase("Read the supplier column, or give only --lot."), desk=by_lot)
    else:
        return []
    return [Joined(" ", [reused, remedy])]
