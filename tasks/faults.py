"""What is wrong with the input, and how it is told to a person."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from schemas.errors import InputRefused
from tasks.language import Phrase

_ROWS_SHOWN = 5
_VALUES_WIDTH = 240
_LINES_SHOWN = 200
_CHARACTERS_SHOWN = 60


class Unreadable(Exception):
    """A whole file cannot be used. The text gives the cause and the remedy, without the file's name."""


@dataclass(frozen=True)
class Fault:
    """`problem` is a Phrase wherever the row can be set aside, as it then reaches exceptions.csv."""

    file: str
    problem: Phrase | str
    row: int | None = None
    column: str = ""
    value: str = ""

    def render(self, language: str = "en", rows: Sequence[int] = ()) -> str:
        """One line. `rows` are all those that share this fault."""
        parts: list[Phrase | str] = [self.file]
        if len(rows) > 1:
            more = f" and {len(rows) - _ROWS_SHOWN:,} more" if len(rows) > _ROWS_SHOWN else ""
            parts.append(f"rows {', '.join(map(str, rows[:_ROWS_SHOWN]))}{more}")
        elif self.row is not None:
            parts.append(Phrase("row {row}", row=str(self.row)))
        if self.column:
            parts.append(Phrase("column {column}", column=self.column))
        if self.value:
            parts.append(quoted(self.value))
        return f"{', '.join(_say(part, language) for part in parts)}: {_say(self.problem, language)}"


def quoted(text: str) -> str:
    """A user's text made safe and short enough for one line of a terminal."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:_CHARACTERS_SHOWN]).strip()
    return f"'{shown}{'...' if len(text) > _CHARACTERS_SHOWN else ''}'"


def some_of(names: Collection[str]) -> str:
    return ", ".join(sorted(names)[:_ROWS_SHOWN]) + (", ..." if len(names) > _ROWS_SHOWN else "")


def refusal(faults: Iterable[Fault]) -> InputRefused:
    """One error that tells every fault, file by file, with repeats grouped."""
    kinds: dict[tuple[str, str, str], dict[tuple[str, str], list[Fault]]] = defaultdict(dict)
    for fault in sorted(faults, key=lambda fault: (fault.file, fault.row or 0)):
        template = fault.problem.template if isinstance(fault.problem, Phrase) else fault.problem
        kind = kinds[fault.file, fault.column, template]
        kind.setdefault((fault.value, str(fault.problem)), []).append(fault)
    lines = [line for kind in kinds.values() for line in _lines(list(kind.values()))]
    if len(lines) > _LINES_SHOWN:
        lines[_LINES_SHOWN:] = [f"... and {len(lines) - _LINES_SHOWN:,} more. Mend these and check again."]
    return InputRefused("\n".join(["The input was refused, and nothing was changed.", *lines]))


def _lines(repeats: list[list[Fault]]) -> list[str]:
    """One mistake repeated down a column is one line. A few that each have their own advice are not."""
    is_one_sentence = len({str(same[0].problem) for same in repeats}) == 1
    if len(repeats) == 1 or (len(repeats) <= _ROWS_SHOWN and not is_one_sentence):
        return [f"- {same[0].render(rows=_rows(same))}" for same in repeats]
    values = list(dict.fromkeys(quoted(same[0].value) for same in repeats if same[0].value))
    shown = [
        value
        for value, length in zip(values, accumulate(map(len, values)), strict=True)
        if length <= _VALUES_WIDTH
    ]
    more = f" and {len(values) - len(shown):,} more" if len(shown) < len(values) else ""
    first, rows = repeats[0][0], _rows([fault for same in repeats for fault in same])
    place = replace(first, value="", problem="").render(rows=rows).removesuffix(": ")
    problem = first.problem if is_one_sentence else f"In the first of them: {first.problem}"
    return [f"- {', '.join([place, *shown])}{more}: {problem}"]


def _rows(faults: list[Fault]) -> list[int]:
    return sorted({fault.row for fault in faults if fault.row is not None})


def _say(words: Phrase | str, language: str) -> str:
    return words.render(language) if isinstance(words, Phrase) else words
