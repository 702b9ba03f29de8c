"""Finding the id that a person means."""

import unicodedata

from schemas.errors import InputRefused
from schemas.i18n import Phrase, any_of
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


def spellings(db: Connection, table: str, column: str, given: object) -> list[str]:
    """Every way in which an id was ever written, regardless of case and stray spaces."""
    wanted = " ".join(unicodedata.normalize("NFC", str(given)).split())
    known = f"SELECT DISTINCT {column} AS id FROM archive.{table}"
    found = db.execute(f"FROM ({known}) WHERE lower(id) = lower(?) ORDER BY id", [wanted]).fetchall()
    if found:
        return [spelling for (spelling,) in found]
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
            jaro_winkler_similarity({without_accents("id")}, {without_accents("$wanted")}),
            jaro_winkler_similarity({without_accents("name")}, {without_accents("$wanted")}),
            0.9 * contains({without_accents("concat(id, ' ', name)")}, {without_accents("$wanted")})::INTEGER
        ) AS likeness
        FROM (SELECT {column} AS id, {name} AS name FROM archive.{table} WHERE id IS NOT NULL GROUP BY id)
        WHERE likeness >= $likely ORDER BY likeness DESC, id LIMIT 3
        """,
        {"wanted": wanted, "likely": _LIKELY},
    ).fetchall()
    return [f"{found} ({label})" if label else found for found, label, _ in rows]


def without_accents(expression: str) -> str:
    """SQL for a text without its case, accents and doubled spaces."""
    return f"regexp_replace(replace(strip_accents(lower({expression})), 'đ', 'd'), '\\s+', ' ', 'g')"
