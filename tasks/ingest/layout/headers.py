"""Match a file's headers to a table's columns."""

import re
from collections import Counter, defaultdict
from functools import cache, lru_cache, reduce

from schemas.columns import needed_columns
from schemas.i18n import Phrase, any_of
from schemas.inputs import READ_TABLES, SIDE_COLUMNS, column_names
from schemas.outputs import STOPS
from schemas.settings import Settings
from tasks.faults import quoted
from tasks.ingest.known_layouts import NOT_READ
from tasks.names import header_key, id_key, near_miss, plain_words, unaccented
from tasks.vocabulary import WORDS, listed
from tasks.vocabulary.standard_headers import standard_column, standard_headers
from tasks.vocabulary.units import UNIT_WORDS

_HEADERS_SHOWN = 12
_WIDEST = 300
_LETTER = re.compile(r"[^\W\d]")
_BRACKETS = re.compile(r"[(\[].*")


class HeaderMatcher:
    """Matches headers to one table's columns: by name, by the site's own headers, or by synonym."""

    def __init__(self, table: str, settings: Settings) -> None:
        self.table = table
        self.needed = needed_columns(READ_TABLES[table])
        self._own = dict(settings.own_headers(table))
        self._columns = {column: column for column in READ_TABLES[table].columns} | self._own
        self._by_key = {header_key(header): column for header, column in self._columns.items()}
        self._by_plain_key = {unaccented(key): column for key, column in self._by_key.items()}
        self._ignored = set(map(header_key, settings.reading.ignore_columns))
        if table == "pins":
            # A plan's own stops.csv is a pins file.
            self._ignored |= set(map(header_key, STOPS.columns.keys() - self._columns))
        synonyms = _built_in_synonyms(table)
        self._synonyms = synonyms | {
            _key(own): column for own, column in self._own.items() if column in synonyms.values()
        }

    def places(self, row: list[str]) -> dict[str, list[int]]:
        """Find where each column stands in a row. A header without its accents counts if none has them.

        A synonym counts here only for a needed column. For the others its cells must agree too, unless the
        table needs none.
        """
        exact, plain = defaultdict(list), defaultdict(list)
        for place, header in enumerate(row[:_WIDEST]):
            if not _LETTER.search(header):
                continue
            if (key := header_key(header)) in self._by_key:
                exact[self._by_key[key]].append(place)
            elif key not in self._ignored and unaccented(key) in self._by_plain_key:
                plain[self._by_plain_key[unaccented(key)]].append(place)
        places = dict(plain | exact)
        taken = {place for where in places.values() for place in where}
        if missing := [column for column in self.needed or self._columns.values() if column not in places]:
            synonyms = self.synonym_places(
                {at: text for at, text in enumerate(row[:_WIDEST]) if at not in taken}
            )
            # A packing list may give only the net weight.
            if "net_kg" in synonyms:
                synonyms.setdefault("quantity", synonyms["net_kg"])
            places |= {column: synonyms[column] for column in missing if column in synonyms}
        return places

    def synonym_places(self, headers: dict[int, str]) -> dict[str, list[int]]:
        """Find where columns stand by their synonyms. An exact one beats one with something added."""
        whole: defaultdict[str, list[int]] = defaultdict(list)
        trimmed: defaultdict[str, list[int]] = defaultdict(list)
        for place, header in headers.items():
            if column := self.synonym_of(header):
                (whole if _key(header) in self._synonyms else trimmed)[column].append(place)
        return dict(trimmed | whole)

    def synonym_of(self, header: str) -> str:
        """Name the column of which this header is a synonym in words.toml, or return a blank."""
        if not _LETTER.search(header) or self.ignores(header):
            return ""
        return next((self._synonyms[key] for key in _header_variants(header) if key in self._synonyms), "")

    def meaning(self, header: str) -> str:
        """Name the column that a header stands for in any way, or return a blank."""
        return self._by_plain_key.get(unaccented(header_key(header))) or self.synonym_of(header)

    def standard_meaning(self, header: str) -> str:
        """Name the column whose standard or site's own header this is, or return a blank.

        A header that the site ignores gives `NOT_READ`, unless it is a usual one for this very table.
        """
        key = header_key(header)
        if key in self._by_key:
            return self._by_key[key]
        if key in self._ignored:
            return "" if _key(header) in self._synonyms else NOT_READ
        side = (column for column in SIDE_COLUMNS.get(self.table, ()) if header_key(column) == key)
        return standard_column(self.table, header) or next(side, "")

    def read_as(self, row: list[str]) -> dict[str, str]:
        """Map each header to its column, or to a blank where it has none or two headers claim it."""
        meanings = {header: self.meaning(header) for header in row[:_WIDEST] if header}
        claims = Counter(meanings.values())
        return {header: column if claims[column] == 1 else "" for header, column in meanings.items()}

    def missing_columns(self, row: list[str]) -> list[str]:
        """List the needed columns that a row has no header for."""
        places = self.places(row)
        return [column for column in self.needed if column not in places]

    def fit(self, row: list[str]) -> int:
        """Score a row as the header. Any row with all the needed columns beats any without."""
        places = self.places(row)
        return len(places) + 100 * (bool(places) and all(column in places for column in self.needed))

    def problems(self, row: list[str], excused: str = "") -> list[Phrase]:
        """List doubled, misspelt and missing headers. The sheet gives the `excused` column elsewhere."""
        places = self.places(row)
        problems = [self.doubled(column, row, where) for column, where in places.items() if len(where) > 1]
        absent = {header: column for header, column in self._columns.items() if column not in places}
        taken = {place for where in places.values() for place in where}
        meant = {excused}
        for place, header in enumerate(row[:_WIDEST]):
            if place in taken or not header or self.ignores(header) or self.synonym_of(header):
                continue
            if likely := near_miss(header, absent):
                meant.add(absent[likely])
                problems.append(
                    Phrase(
                        "The column {header} is not known. Did you mean {likely}? {remedy}",
                        header=quoted(header),
                        likely=likely,
                        remedy=self.remedy(header, absent[likely]),
                    )
                )
        if missing := [column for column in self.needed if column not in places and column not in meant]:
            problems.append(
                Phrase(
                    "There is no column {columns}. The headers found are {found}. Add or rename it, or give "
                    "your own header under [columns.{table}] in crossdock.toml.",
                    columns=reduce(_and_no, map(self._describe, missing)),
                    found=", ".join([quoted(header) for header in row if header][:_HEADERS_SHOWN]),
                    table=self.table,
                )
            )
        if not (problems or places):
            return [Phrase("No header is one of {columns}. Add them.", columns=", ".join(self._columns))]
        return problems

    def doubled(self, column: str, row: list[str], where: list[int]) -> Phrase:
        """Say that several headers stand for one column."""
        return Phrase(
            "There are {count} columns for {column}: {headers}. Remove or rename all but one, or list the "
            "others in ignore_columns under [reading].",
            count=len(where),
            column=column,
            headers=", ".join(quoted(row[at]) for at in where[:5]),
        )

    def remedy(self, header: str, column: str) -> Phrase:
        """Say how to have a header read as a column, or ignored.

        The line to add keeps the site's other headers for the column.
        """
        all_own = [_in_toml(own) for own, its in [*self._own.items(), (header, column)] if its == column]
        return Phrase(
            "If so, rename it {column}, or put the line {line} under [columns.{table}] in crossdock.toml. "
            "If not, add {header} to ignore_columns under [reading].",
            column=column,
            line=f"{column} = {all_own[0] if len(all_own) == 1 else '[' + ', '.join(all_own) + ']'}",
            table=self.table,
            header=_in_toml(header),
        )

    def ignores(self, header: str) -> bool:
        """Whether the site has asked for this header or sheet name not to be read."""
        return header_key(header) in self._ignored

    def _describe(self, column: str) -> Phrase | str:
        return any_of([column, *(quoted(header) for header, own in self._own.items() if own == column)])


def _and_no(one: Phrase | str, other: Phrase | str) -> Phrase | str:
    return Phrase("{one} and no {other}", one=one, other=other)


def is_a_customer_header(header: str) -> bool:
    return _built_in_synonyms("orders").get(_key(header)) == "customer_id"


def is_listed(header: str, kind: str) -> bool:
    """Whether the header starts with one that words.toml lists under `kind`: `harmless` or `remarks`."""
    return f"{plain_words(header)} ".startswith(_starts(kind))


@cache
def _starts(kind: str) -> tuple[str, ...]:
    return tuple(f"{plain_words(header)} " for header in listed(WORDS["unread"][kind]))


@cache
def _built_in_synonyms(table: str) -> dict[str, str]:
    lists = {
        name: words for name, words in WORDS["headers"]["every_table"].items() if name in column_names(table)
    }
    lists = dict.fromkeys(SIDE_COLUMNS.get(table, ()), "") | lists | WORDS["headers"].get(table, {})
    standard = {_key(header): column for column, header in standard_headers(table, "vi").items()}
    return {key: column for key, column in standard.items() if key != _key(column)} | {
        _key(header): column
        for column, words in lists.items()
        for header in (column, *listed(words))
        if header
    }


def _key(header: str) -> str:
    return plain_words(re.sub("[°º⁰℃]", " deg ", header.replace("℃", "°c"))).replace(" ", "")


@lru_cache(maxsize=10_000)
def _header_variants(header: str) -> list[str]:
    """List a header's keys: whole, without its unit, and in each language of `Nhiệt độ / Temperature`."""
    bare = _BRACKETS.sub("", header[:200])
    parts = re.split(r"[/\n]| - ", bare)
    # In `SL/thùng` the slash means per.
    texts = [header, bare, *([] if id_key(parts[-1]) in UNIT_WORDS else parts)]
    words = re.split(r"[ _,]+", id_key(bare))
    if len(words) > 1 and words[-1] in (*UNIT_WORDS, "°c", "oc", "c", "°f"):
        texts.append(" ".join(words[: -2 if words[-2] in ("in", "theo", "độ") else -1]))
    return list(map(_key, texts))


def _in_toml(header: str) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in header[:200])
    return '"' + printable.replace("\\", "\\\\").replace('"', '\\"') + '"'
