"""Faults in the input, and the refusal that lists them for a person."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from schemas.errors import InputRefused
from schemas.i18n import Joined, Phrase

_ROWS_SHOWN = 5
_VALUES_WIDTH = 240
_LINES_SHOWN = 200
_CHARACTERS_SHOWN = 60


class Unreadable(Exception):
    """A whole file cannot be used. The message gives the cause and the remedy, without the file's name."""

    def __init__(self, message: Phrase) -> None:
        super().__init__(message)
        self.message = message


@dataclass(frozen=True)
class Fault:
    """One problem in the input, with its file and, where known, its row, column and cell text."""

    file: str
    problem: Phrase
    row: int | None = None
    column: str = ""
    value: str = ""
    headers: Mapping[str, str] = field(default_factory=dict, compare=False)
    """Where the header row is at fault: each header, with the column that it was read as, if any."""

    def render(self, language: str = "en") -> str:
        return self.line().render(language)

    def line(self, rows: Sequence[int] = ()) -> Phrase:
        """Return the place and the problem as one line. `rows` are all those that share this fault."""
        return _line([*self.place(rows), *([quoted(self.value)] if self.value else [])], self.problem)

    def place(self, rows: Sequence[int]) -> list[Phrase | str]:
        """List the parts that say where the fault is: the file, the rows and the column."""
        parts: list[Phrase | str] = [self.file]
        if len(rows) > 1:
            some = ", ".join(map(str, rows[:_ROWS_SHOWN]))
            parts.append(_and_more(Phrase("rows {rows}", rows=some), len(rows) - _ROWS_SHOWN))
        elif self.row is not None:
            parts.append(Phrase("row {row}", row=str(self.row)))
        if self.column:
            parts.append(Phrase("column {column}", column=self.column))
        return parts


class FaultsFound(InputRefused):
    """A refusal that lists faults. `lines` are the faults as they are told, with repeats grouped."""

    faults: Sequence[Fault] = ()
    lines: Sequence[Phrase] = ()


def quoted(text: str) -> str:
    """Put a user's text in quotes, made safe and short enough for one line of a terminal."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:_CHARACTERS_SHOWN]).strip()
    return f"'{shown}{'...' if len(text) > _CHARACTERS_SHOWN else ''}'"


def some_of(names: Collection[str]) -> str:
    """List the first few names in sorted order, with dots for the rest."""
    return ", ".join(sorted(names)[:_ROWS_SHOWN]) + (", ..." if len(names) > _ROWS_SHOWN else "")


def refusal(faults: Iterable[Fault]) -> InputRefused:
    """Build one error that tells every fault, file by file, with repeats grouped."""
    faults = list(faults)
    kinds: dict[tuple[str, str, str], dict[tuple[str, str], list[Fault]]] = defaultdict(dict)
    for fault in sorted(faults, key=lambda fault: (fault.file, fault.row or 0)):
        problem = fault.problem
        # Only faults in rows are summed up by their template. Those of a file or a header are all told.
        is_in_a_row = fault.row is not None and not fault.headers
        template = problem.template if is_in_a_row else str(problem)
        kind = kinds[fault.file, fault.column, template]
        kind.setdefault((fault.value, str(fault.problem)), []).append(fault)
    lines = [line for kind in kinds.values() for line in _lines(list(kind.values()))]
    if len(lines) > _LINES_SHOWN:
        more = len(lines) - _LINES_SHOWN
        lines[_LINES_SHOWN:] = [Phrase("... and {count} more. Mend these and check again.", count=more)]
    error = FaultsFound(Joined("\n- ", [Phrase("The input was refused, and nothing was changed."), *lines]))
    error.faults, error.lines = faults, lines
    return error


def _lines(repeats: list[list[Fault]]) -> list[Phrase]:
    """Tell one mistake repeated down a column in one line, or in one each if a few differ in advice."""
    is_one_sentence = len({str(same[0].problem) for same in repeats}) == 1
    if len(repeats) == 1 or (len(repeats) <= _ROWS_SHOWN and not is_one_sentence):
        return [same[0].line(_rows(same)) for same in repeats]
    values = list(dict.fromkeys(quoted(same[0].value) for same in repeats if same[0].value))
    shown = [
        value
        for value, length in zip(values, accumulate(map(len, values)), strict=True)
        if length <= _VALUES_WIDTH
    ]
    first, rows = repeats[0][0], _rows([fault for same in repeats for fault in same])
    parts = [*first.place(rows), *shown]
    parts[-1] = _and_more(parts[-1], len(values) - len(shown))
    problem = (
        first.problem if is_one_sentence else Phrase("In the first of them: {problem}", problem=first.problem)
    )
    return [_line(parts, problem)]


def _rows(faults: list[Fault]) -> list[int]:
    return sorted({fault.row for fault in faults if fault.row is not None})


def _and_more(some: Phrase | str, more: int) -> Phrase | str:
    return Phrase("{some} and {count} more", some=some, count=more) if more > 0 else some


def _line(place: list[Phrase | str], problem: Phrase) -> Phrase:
    return Joined(": ", [Joined(", ", place), problem])
