"""The table that parsing and checks work on, which knows each row's file and collects its faults."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from schemas.i18n import Phrase
from tasks.faults import Fault
from tasks.ingest import Omission
from tasks.vocabulary import TYPED

_MOST_FAULTS = 10_000

Problem = Phrase | Callable[[int], Phrase]
"""What is wrong with a row, or a function that words it from the row's position."""


@dataclass
class Table:
    """Parsed rows from any number of files, with the faults found in them so far.

    `values`, `cells` and `origins` (file and row) all have the same rows, counted from 0.
    """

    name: str
    values: pd.DataFrame
    cells: pd.DataFrame
    origins: pd.DataFrame
    headers: dict[str, dict[str, str]]
    """By file, as in `TextTable`."""
    row_faults: dict[int, dict[str, Fault]] = field(default_factory=dict)
    """By row and column. A cell gets one fault at most, as later ones would only follow from the first."""
    file_faults: list[Fault] = field(default_factory=list)
    can_skip_rows: bool = True
    omissions: list[Omission] = field(default_factory=list)
    notes: list[Phrase] = field(default_factory=list)
    ignored_faults: list[Fault] = field(default_factory=list)
    """For the receipt, the faults of rows that the day does not need."""
    given_columns: set[str] = field(default_factory=set)
    """The columns that some file has. The others hold their defaults."""
    doubts: list[Phrase] = field(default_factory=list)
    """What was guessed about cells. Each becomes an `unconfirmed` exception, with the cause `unread`."""
    unsure_words: dict[str, set[str]] = field(default_factory=dict)
    """By file, the words behind those doubts. As a `TextTable`'s `confirmed_words`, they raise none."""

    def doubt(self, file: str, words: Iterable[str], problem: Phrase) -> None:
        """Record a guess about some words of a file."""
        self.doubts.append(problem)
        self.unsure_words.setdefault(file, set()).update(words)

    def flag(self, where: Any, column: str, problem: Problem) -> None:
        """Record a fault in each row of a mask."""
        positions = np.flatnonzero(
            where.to_numpy(bool, na_value=False) if isinstance(where, pd.Series) else where
        )
        for position, fault in self.faults_at(positions[:_MOST_FAULTS], column, problem):
            self.row_faults.setdefault(position, {}).setdefault(column, fault)
        if len(positions) > _MOST_FAULTS:
            file = self.origins["file"].iat[positions[_MOST_FAULTS]]
            problem = Phrase(
                "{count} rows are wrong here, too many to list or to set aside.", count=len(positions)
            )
            self.file_faults.append(Fault(str(file), problem, column=column))

    def flag_unskippable(self, positions: Any, column: str, problem: Phrase) -> None:
        """Record faults that put the whole file in doubt, so that setting these rows aside would not do."""
        for position, fault in self.faults_at(positions[:_MOST_FAULTS], column, problem):
            self.row_faults.setdefault(position, {})[column] = fault
        if len(positions):
            self.can_skip_rows = False

    def faults_at(self, positions: Any, column: str, problem: Problem) -> list[tuple[int, Fault]]:
        """Make a fault for each of these rows, which points at the cell as it was written."""
        if not len(positions):
            return []
        origins = self.origins.iloc[positions]
        texts = self.cells[column].iloc[positions] if column else [""] * len(positions)
        return [
            (
                position,
                Fault(
                    file,
                    problem(position) if callable(problem) else problem,
                    row,
                    self.headers[file].get(column, column),
                    text.replace(TYPED, ""),
                ),
            )
            for position, file, row, text in zip(
                origins.index, origins["file"], origins["row"], texts, strict=True
            )
        ]

    def drop(self, positions: list[int]) -> None:
        """Remove rows, with their faults, and count the rest from 0 again."""
        if not positions:
            return
        keep = ~self.values.index.isin(positions)
        new = keep.cumsum() - 1
        self.row_faults = {int(new[at]): faults for at, faults in self.row_faults.items() if keep[at]}
        self.values, self.cells, self.origins = (
            part[keep].reset_index(drop=True) for part in (self.values, self.cells, self.origins)
        )

    def valid_values(self, *columns: str) -> pd.DataFrame:
        """Return these columns, left blank in the rows where any of them already has a fault."""
        faulty = [position for position, faults in self.row_faults.items() if faults.keys() & columns]
        chosen = self.values[list(columns)]
        return chosen.drop(index=faulty).reindex(chosen.index) if faulty else chosen

    @property
    def faults(self) -> list[Fault]:
        return [*self.file_faults, *(fault for row in self.row_faults.values() for fault in row.values())]
