"""Finding the id that a person means."""

from typing import Any

from schemas.errors import InputRefused
from schemas.i18n import Phrase, any_of
from tasks.history.answer import Answer, fetch
from tasks.history.happened import CURRENT, IN_RANGE
from tasks.names import id_key, lot_key, plain_words, tidy
from tasks.store import Connection

_NAMED = ("customers", "products")
_KINDS = {
    "customer_id": Phrase("customer"),
    "product_id": Phrase("product"),
    "pallet_id": Phrase("pallet"),
    "lot": Phrase("lot"),
}
_LIKELY = 0.75
"""Jaro-Winkler similarity below which a suggestion would only confuse."""

CHOSEN = f"""
    chosen AS (
        SELECT plan_date, customer_id, name AS customer_name FROM archive.customers {CURRENT}
        WHERE {IN_RANGE} AND (
            len($customers) + len($groups) = 0
            OR list_contains($customers, customer_id) OR list_contains($groups, "group")
        )
    )
"""
"""SQL for each day's customers among those of `choose_customers`."""


def choose_customers(db: Connection, given: object) -> dict[str, Any]:
    """Find the `customers` and `groups` that an id, a group or a whole name means. None is everyone."""
    if given is None:
        return {"customers": [], "groups": []}
    known = fetch(db, 'SELECT DISTINCT customer_id, name, "group" FROM archive.customers').rows
    key, words = id_key(str(given)), plain_words(str(given)) or None
    customers = {customer for customer, _, _ in known if id_key(customer) == key}
    groups = {group for _, _, group in known if group and plain_words(group) == words}
    if not (customers or groups):
        customers = {customer for customer, name, _ in known if name and plain_words(name) == words}
        if len(set(map(id_key, customers))) != 1:
            customers = set(spellings(db, "customers", "customer_id", given))
    return {"customers": list(customers), "groups": list(groups)}


def customers_and_groups(db: Connection) -> Answer:
    """List each group, then each customer that was ever planned for, with its latest name."""
    groups = 'SELECT DISTINCT "group" AS id, NULL AS name FROM archive.customers WHERE id IS NOT NULL'
    customers = "SELECT customer_id, arg_max(name, plan_date) FROM archive.customers GROUP BY ALL"
    rows = [row for sql in (groups, customers) for row in fetch(db, f"{sql} ORDER BY ALL").rows]
    return Answer(["id", "name"], rows)


def spellings(db: Connection, table: str, column: str, given: object) -> list[str]:
    """Every way in which an id was ever written, regardless of case and stray spaces.

    Lots and pallets are compared as holds compare them.
    """
    wanted, key = tidy(str(given)), lot_key if column in ("lot", "pallet_id") else id_key
    known = db.execute(f"SELECT DISTINCT {column} FROM archive.{table} WHERE {column} NOTNULL").fetchall()
    if found := sorted(spelling for (spelling,) in known if key(spelling) == key(wanted)):
        return found
    nearest = _nearest(db, table, column, wanted)
    hint = Phrase(" Did you mean {ids}?", ids=any_of(nearest)) if nearest else ""
    raise InputRefused(
        Phrase("The history has no {kind} {id}.{hint}", kind=_KINDS[column], id=repr(wanted), hint=hint)
    )


def _nearest(db: Connection, table: str, column: str, wanted: str) -> list[str]:
    """Suggest up to three ids like the one typed, which may be part of a name without its accents."""
    name = "any_value(name)" if table in _NAMED else "NULL::VARCHAR"
    rows = db.execute(
        f"""
        SELECT id, name, greatest(
            jaro_winkler_similarity({_unaccented("id")}, {_unaccented("$wanted")}),
            jaro_winkler_similarity({_unaccented("name")}, {_unaccented("$wanted")}),
            0.9 * contains({_unaccented("concat(id, ' ', name)")}, {_unaccented("$wanted")})::INTEGER
        ) AS likeness
        FROM (SELECT {column} AS id, {name} AS name FROM archive.{table} WHERE id IS NOT NULL GROUP BY id)
        WHERE likeness >= $likely ORDER BY likeness DESC, id LIMIT 3
        """,
        {"wanted": wanted, "likely": _LIKELY},
    ).fetchall()
    return [f"{found} ({label})" if label else found for found, label, _ in rows]


def _unaccented(expression: str) -> str:
    """SQL for a text without its case, accents and doubled spaces."""
    return f"regexp_replace(replace(strip_accents(lower({expression})), 'đ', 'd'), '\\s+', ' ', 'g')"


def lot_key_sql(expression: str) -> str:
    """SQL for `lot_key`, for joins over the whole history."""
    spaced = f"regexp_replace({_unaccented(expression)}, '[ \u2010-\u2015\u2212-]+', ' ', 'g')"
    return f"regexp_replace({spaced}, '^0+(.)', '\\1')"
