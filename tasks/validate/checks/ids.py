"""Checks of ids across tables: each has one spelling, and is in its master table."""

import re
from collections.abc import Collection, Iterable
from functools import cache

import pandas as pd

from schemas.day import DOCK
from schemas.i18n import Phrase
from tasks.faults import quoted, some_of
from tasks.ingest import DOCK_WORDS, map_distinct, where
from tasks.names import id_key, mentions, near_miss, nearest, plain_words
from tasks.validate.table import Table

_MOST_SUGGESTIONS = 50
_NUMBER_OR_LETTER = re.compile(r"\d+|\b[a-z]$")
_BETWEEN = r"(?: [-–—] | ?[:|] ?)"
_LABELS = [
    re.compile(form)
    for form in (
        rf"(?P<id>.+?){_BETWEEN}(?P<name>.+)",
        rf"(?P<name>.+){_BETWEEN}(?P<id>.+)",
        r"[(\[](?P<id>.+?)[)\]] ?(?P<name>.+)",
        r"(?P<name>.+?) ?[(\[](?P<id>[^(\[]+)[)\]]",
        r"(?P<id>.+?) ?\((?P<name>.+)\)",
    )
]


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


def read_labels(table: Table, column: str, unknown: "pd.Series[bool]", master: Table) -> "pd.Series[bool]":
    """Replace labels such as `KH01 - Biển Xa` by their ids. Returns the rows that are still unknown.

    The rest of a label must fit the name in the master table, as `KH01 - Branch 2` may be someone else.
    """
    named = master.values[[column, "name"]].dropna().to_numpy().tolist()
    known = {id_key(own): (own, name) for own, name in named}

    def id_in(label: str) -> str | None:
        found = {
            known[key][0]
            for parts in filter(None, (form.fullmatch(label[:200]) for form in _LABELS))
            if (key := id_key(parts["id"])) in known
            and known.get(id_key(parts["name"]), known[key]) == known[key]
            if not known[key][1] or mentions(known[key][1], [parts["name"]])
        }
        return found.pop() if len(found) == 1 else None

    ids = map_distinct(table.values[column].where(unknown, ""), id_in, "str")
    table.values[column] = ids.fillna(table.values[column])
    return unknown & ids.isna()


def note_empty_zones(closures: Table, unknown: "pd.Series[bool]", known: list[str]) -> None:
    """Note the closures of places that no customer is in. A misspelt place is a fault."""
    places = closures.values["place"]
    is_misspelt = unknown & where(places.fillna(""), lambda place: _is_misspelt(place, known))
    flag_unknown(closures, "place", is_misspelt, known, Phrase("customers, as a customer_id or a zone"))
    if empty := set(places[unknown & ~is_misspelt]):
        closures.notes.append(
            Phrase(
                "The closures of {places} have no effect, as no customer has such an id or zone. If one "
                "should, correct the place, or fill in the customer's zone.",
                places=some_of(set(map(quoted, empty))),
            )
        )


def _is_misspelt(place: str, known: list[str]) -> bool:
    """Whether the place is nearly a known one. Another number or last letter makes another zone."""
    marks = _NUMBER_OR_LETTER.findall(plain_words(place))
    alike = [other for other in known if _NUMBER_OR_LETTER.findall(plain_words(other)) == marks]
    return place not in known and near_miss(place, alike) is not None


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
