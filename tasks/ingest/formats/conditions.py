"""Work out which cells a conditional format strikes through.

Only the usual kinds of formula are known: comparisons of cells and constants, and a few functions of them.
"""

import datetime as dt
import operator
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from tasks.ingest.grid import Formatting, MergedCells

Values = Sequence[Sequence[object]]

_TOKEN = re.compile(r'"(?:[^"]|"")*"|[$\w.]+\(?|<>|<=|>=|\S')
_REFERENCE = re.compile(r"(\$?)([A-Za-z]{1,3})(\$?)(\d+)")
_COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class _ExcelError:
    """A formula's result is an error such as #VALUE!, which strikes nothing."""


def _position(part: str, text: str) -> object:
    return text.index(part) + 1 if part in text else _ExcelError()


_FUNCTIONS: dict[str, Callable[..., object]] = {
    "AND": lambda *values: all(map(_is_true, values)),
    "OR": lambda *values: any(map(_is_true, values)),
    "NOT": lambda value: not _is_true(value),
    "ISBLANK": lambda value: value is None,
    "ISNUMBER": lambda value: type(value) in (int, float),
    "LEN": lambda value: len(_text(value)),
    "TRIM": lambda value: " ".join(_text(value).split()),
    "LOWER": lambda value: _text(value).lower(),
    "UPPER": lambda value: _text(value).upper(),
    "FIND": lambda part, value: _position(_text(part), _text(value)),
    "SEARCH": lambda part, value: _position(_text(part).lower(), _text(value).lower()),
    "ISERROR": lambda _: False,
    "TRUE": lambda: True,
    "FALSE": lambda: False,
}
_OF_AN_ERROR = {"ISERROR": True, "ISNUMBER": False}


class StrikingRule(NamedTuple):
    """A conditional format that strikes through. Its formula is written for the first range's corner."""

    ranges: list[MergedCells]
    formula: str
    """Blank if it could not be read."""


def apply_rule(rule: StrikingRule, values: Values, formatting: Formatting) -> None:
    """Mark the filled cells that the rule strikes, or its rows as doubtful if it cannot be worked out."""
    cells = [
        (row, column)
        for top, bottom, left, right in rule.ranges
        for row in range(top, min(bottom + 1, len(values)))
        for column in range(left, min(right + 1, len(values[row])))
        if values[row][column] != ""
    ]
    tokens, corner = _TOKEN.findall(rule.formula), rule.ranges[0]
    try:
        formatting.struck |= {
            (row, column)
            for row, column in cells
            if _Formula(tokens, values, row - corner.top, column - corner.left).holds()
        }
    except (LookupError, TypeError, ValueError, RecursionError):
        formatting.maybe_struck_rows |= {row for row, _ in cells}


def cell_range(reference: str) -> MergedCells:
    """Read `B2:D9`, `B2` or `B:D`."""
    corners = [re.findall(r"([A-Za-z]*)\$?(\d*)", end.lstrip("$"))[0] for end in reference.split(":")]
    (left, top), (right, bottom) = corners[0], corners[-1]
    return MergedCells(
        int(top or 1) - 1, int(bottom or 2**20) - 1, column_number(left or "A"), column_number(right or "XFD")
    )


@lru_cache(maxsize=1024)
def column_number(letters: str) -> int:
    """Count a column from 0: A is 0, and AA is 26."""
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


class _Formula:
    """Evaluates a formula for one cell, which is `down` and `across` from the one that it was written for."""

    def __init__(self, tokens: list[str], values: Values, down: int, across: int) -> None:
        self._left, self._values, self._down, self._across = ["", *tokens[::-1]], values, down, across

    def holds(self) -> bool:
        result = self._comparison()
        self._take("")
        return not isinstance(result, _ExcelError) and _is_true(result)

    def _take(self, token: str) -> None:
        if self._left.pop() != token:
            raise ValueError(token)

    def _comparison(self) -> object:
        first = self._operand()
        if self._left[-1] not in _COMPARISONS:
            return first
        compare, second = _COMPARISONS[self._left.pop()], self._operand()
        if isinstance(first, _ExcelError) or isinstance(second, _ExcelError):
            return _ExcelError()
        return compare(_comparable(first, second), _comparable(second, first))

    def _operand(self) -> object:
        token = self._left.pop()
        if token.endswith("("):
            return self._call(token[:-1].upper())
        if token.startswith('"'):
            return token[1:-1].replace('""', '"')
        if found := _REFERENCE.fullmatch(token):
            row = int(found[4]) - 1 + (0 if found[3] else self._down)
            column = column_number(found[2]) + (0 if found[1] else self._across)
            cells = self._values[row] if 0 <= row < len(self._values) else ()
            return cells[column] if 0 <= column < len(cells) and cells[column] != "" else None
        return _FUNCTIONS[token.upper()]() if token.isalpha() else float(token)

    def _call(self, name: str) -> object:
        arguments: list[object] = []
        while self._left[-1] != ")":
            if arguments:
                self._take(",")
            arguments.append(self._comparison())
        self._take(")")
        function = _FUNCTIONS[name] if name else lambda value: value
        if any(isinstance(argument, _ExcelError) for argument in arguments):
            return _OF_AN_ERROR.get(name, _ExcelError())
        return function(*arguments)


def _is_true(value: object) -> bool:
    return not isinstance(value, str) and bool(value)


def _text(value: object) -> str:
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _comparable(value: object, other: object) -> tuple[int, Any]:
    """Order values as Excel does: numbers, then text in any case, then truth values. A blank suits each."""
    if value is None:
        value = type(other)() if isinstance(other, str | bool) else 0
    if isinstance(value, str):
        return 1, value.lower()
    if isinstance(value, dt.date):
        return 0, (value.toordinal() - dt.date(1899, 12, 30).toordinal())
    return 2 * isinstance(value, bool), value
