"""What a reader knows before it opens a file."""

import datetime as dt
import re
from dataclasses import dataclass, field

from schemas.settings import Settings
from tasks.names import id_key


@dataclass(frozen=True)
class ReadingContext:
    """The settings, the delivery date and the master ids, which help to make sense of a sheet."""

    settings: Settings
    date: dt.date
    known: dict[str, frozenset[str]] = field(default_factory=dict)
    """For customer_id and product_id, the keys of the ids in the master table."""

    def knows(self, column: str, text: str) -> bool:
        """Whether the text is an id in the column's master table."""
        return bool(text) and id_key(text) in self.known.get(column, ())

    def id_in(self, column: str, text: str) -> str:
        """Find the one known id in a text such as `Khách hàng: KH01 - Quán Ốc`, or return a blank.

        A bare number inside the text is passed over, since it may be a count.
        """
        value = text.partition(":")[2].strip() or text
        for pieces in (
            [text, value],
            re.split(r" [-–] |[()\[\],]", value),
            re.findall(r"\S*[^\W\d]\S*\d", value),
        ):
            if len(found := {piece.strip() for piece in pieces if self._names(column, piece, value)}) == 1:
                return found.pop()
        return ""

    def _names(self, column: str, piece: str, value: str) -> bool:
        return self.knows(column, piece) and (value.startswith(piece) or not piece.strip().isdigit())
