"""Finding a table's header row, and which cell of it is which column."""

import re
from collections import defaultdict

from schemas.columns import needed_columns
from schemas.inputs import INPUT_TABLES
from schemas.settings import Settings
from tasks.faults import quoted
from tasks.ingest.grid import Grid
from tasks.names import header_key, near_miss, unaccented

ROWS_SEARCHED = 50
_HEADERS_SHOWN = 12
_WIDEST = 300
_LETTER = re.compile(r"[^\W\d]")


class Headers:
    """The headers that one table goes by at one site."""

    def __init__(self, table: str, settings: Settings) -> None:
        self.table = table
        self.needed = needed_columns(INPUT_TABLES[table])
        self._own = dict(settings.own_headers(table))
        self._columns = {column: column for column in INPUT_TABLES[table].columns} | self._own
        self._by_key = {header_key(header): column for header, column in self._columns.items()}
        self._by_plain_key = {unaccented(key): column for key, column in self._by_key.items()}
        self._ignored = set(map(header_key, settings.reading.ignore_columns))

    def places(self, row: list[str]) -> dict[str, list[int]]:
        """Where each column stands in a row. A header without its accents counts if none has them."""
        exact, plain = defaultdict(list), defaultdict(list)
        for place, header in enumerate(row[:_WIDEST]):
            if not _LETTER.search(header):
                continue
            if (key := header_key(header)) in self._by_key:
                exact[self._by_key[key]].append(place)
            elif key not in self._ignored and unaccented(key) in self._by_plain_key:
                plain[self._by_plain_key[unaccented(key)]].append(place)
        return dict(plain | exact)

    def fit(self, row: list[str]) -> int:
        """How well a row does as the header. Any row with all the needed columns beats any without."""
        places = self.places(row)
        return len(places) + 100 * all(column in places for column in self.needed)

    def find(self, grid: Grid) -> tuple[int, list[str]]:
        """The index and cells of the row that is most like the header."""
        rows = [grid.row(index) for index in range(min(len(grid), ROWS_SEARCHED))]
        fits = [(self.fit(row), sum(map(bool, row))) for row in rows]
        best = max(fits, default=(0, 0))
        index = next((i for i, fit in enumerate(fits) if fit == best or fit[0] == best[0] > 0), 0)
        return index, rows[index] if rows else []

    def problems(self, row: list[str]) -> list[str]:
        """Headers that are doubled, misspelt or missing."""
        places = self.places(row)
        problems = [
            f"There are {len(where)} columns for {column}. Remove or rename all but one."
            for column, where in places.items()
            if len(where) > 1
        ]
        absent = {header: column for header, column in self._columns.items() if column not in places}
        taken = {place for where in places.values() for place in where}
        meant = set()
        for place, header in enumerate(row[:_WIDEST]):
            if place in taken or not header or header_key(header) in self._ignored:
                continue
            if likely := near_miss(header, absent):
                meant.add(absent[likely])
                problems.append(self.misspelt(header, likely))
        if missing := [column for column in self.needed if column not in places and column not in meant]:
            found = ", ".join([quoted(header) for header in row if header][:_HEADERS_SHOWN])
            problems.append(
                f"There is no column {' and no '.join(map(self._describe, missing))}. The headers found are "
                f"{found}. Add or rename it, or give your own header under [columns.{self.table}] in "
                "crossdock.toml."
            )
        return problems

    def misspelt(self, header: str, likely: str) -> str:
        return (
            f"The column {quoted(header)} is not known. Did you mean {likely}? Rename it, or give it under "
            f"[columns.{self.table}] in crossdock.toml. If it is something else, list it in ignore_columns "
            "under [reading]."
        )

    def ignores(self, header: str) -> bool:
        return header_key(header) in self._ignored

    def _describe(self, column: str) -> str:
        return " or ".join([column, *(quoted(header) for header, own in self._own.items() if own == column)])
