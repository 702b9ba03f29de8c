"""Tell rows that are folded under their subtotal, which count, from rows that are hidden or filtered out."""

from dataclasses import dataclass, field
from itertools import groupby


@dataclass
class RowGroups:
    """A sheet's outline, as Excel's own formats record it."""

    is_filtered: bool = False
    has_summary_below: bool = True
    _levels: dict[int, int] = field(default_factory=dict)
    _hidden: set[int] = field(default_factory=set)
    _collapsed: set[int] = field(default_factory=set)

    def add(self, row: int, level: int, *, is_hidden: bool, is_collapsed: bool) -> None:
        """Record a row. `is_collapsed` marks the summary row of a folded group."""
        if level:
            self._levels[row] = level
        if is_hidden:
            self._hidden.add(row)
        if is_collapsed:
            self._collapsed.add(row)

    def hidden_rows(self) -> set[int]:
        """Return the hidden rows that are in no folded group.

        Not every writer marks a folded group, so without a filter any wholly hidden one is taken as folded.
        """
        hidden = set(self._hidden)
        for level in set(self._levels.values()):
            rows = sorted(row for row, own in self._levels.items() if own >= level)
            for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
                group = [row for _, row in run]
                summary = group[-1] + 1 if self.has_summary_below else group[0] - 1
                if self._hidden.issuperset(group) and (summary in self._collapsed or not self.is_filtered):
                    hidden -= set(group)
        return hidden
