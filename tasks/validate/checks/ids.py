"""Checks of ids across tables: each has one spelling, and is in its master table."""

from collections.abc import Collection, Iterable
from functools import cache

import pandas as pd

from schemas.day import DOCK
from schemas.i18n import Phrase
from tasks.ingest import DOCK_WORDS, map_distinct
from tasks.names import id_key, mentions, nearest
from tasks.validate.table import Table

_MOST_SUGGESTIONS = 50


def unify_spelling(table: Table, column: str) -> None:
    """Give `p1` and `P1` one spelling, the same whichever comes first."""
    respell(table, column, sorted(table.values[column].dropna().unique(), reverse=True))


def respell(table: Table, column: str, known: Iterable[str]) -> "pd.Series[bool]":
    """Spell the column's ids as the known ones are spelt. Returns the rows whose id is not among them."""
    spellings = {id_key(spelling): spelling for spelling in known}
    ids = table.values[column]
    spelt = map_distinct(ids.fillna(""), lambda given: spellings.get(id_key(given)), "str")
    table.values[column] = spelt.fillna(ids)
    return spelt.isna() & ids.notna() & (ids != "")


def flag_unknown(
    table: Table,
    column: str,
    unknown: "pd.Series[bool]",
    known: list[str],
    master: Phrase | str,
    dock_names: Collection[str] = (),
) -> None:
    """Flag the `unknown` rows as missing from the `master` table, and suggest the nearest known id."""
    ids = table.values[column]

    @cache
    def problem(given: str) -> Phrase:
        if id_key(given) in dock_names:
            return Phrase(
                "This id is not in {master}. If it is the dock, write {dock}.", master=master, dock=DOCK
            )
        # Each suggestion searches the whole master table, so a file of unknown ids gets only a few.
        if problem.cache_info().currsize < _MOST_SUGGESTIONS and (likely := nearest(given, known)):
            return Phrase(
                "This id is not in {master}. Did you mean {likely}? Correct it, or add it there.",
                master=master,
                likely=likely,
            )
        return Phrase("This id is not in {master}. Correct it, or add it there.", master=master)

    table.flag(unknown, column, lambda position: problem(ids.iat[position]))


def check_no_customer_is_the_dock(customers: Table) -> None:
    is_dock = customers.values["customer_id"].str.upper() == DOCK
    problem = Phrase("{dock} means the dock itself. Give this customer another id.", dock=DOCK)
    customers.flag(is_dock, "customer_id", problem)


def names_for_the_dock(travel: Table, unknown: dict[str, "pd.Series[bool]"], dock_name: str) -> set[str]:
    """Return the keys of unknown ids that may mean the dock: by name, or as the only one if it is absent."""
    keys = {id_key(given) for end, rows in unknown.items() for given in travel.values[end][rows].unique()}
    named = {key for key in keys if key == id_key(dock_name) or mentions(key, [*DOCK_WORDS, DOCK])}
    has_dock = any(travel.values[end].eq(DOCK).any() for end in unknown)
    return named or (set() if has_dock or len(keys) > 1 else keys)


def former_places(travel: Table, unknown: dict[str, "pd.Series[bool]"]) -> list[str]:
    """Return the unknown places with legs both ways, which are removed customers and not typing errors.

    If the dock itself is absent from the table, one of them must be the dock under another name.
    """
    starts, ends = (travel.values[end] for end in unknown)
    if not (starts.eq(DOCK) | ends.eq(DOCK)).any():
        return []
    return sorted(set(starts[unknown["from_id"]].unique()) & set(ends[unknown["to_id"]].unique()))
