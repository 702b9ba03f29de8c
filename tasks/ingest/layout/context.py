"""What a reader knows before it opens a file."""

import datetime as dt
import re
from dataclasses import dataclass, field

from schemas.settings import Settings
from tasks.ingest.known_layouts import KnownLayouts
from tasks.names import id_key, plain_words


@dataclass(frozen=True)
class ReadingContext:
    """The settings, the delivery date and the master ids, which help to make sense of a sheet."""

    settings: Settings
    date: dt.date
    known: dict[str, frozenset[str]] = field(default_factory=dict)
    """For customer_id and product_id, the keys of the ids in the master table."""
    customer_names: dict[str, str] = field(default_factory=dict)
    """Each customer's id, by the plain words of its id and of its name."""
    layouts: KnownLayouts = field(default_factory=KnownLayouts)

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

    def leading_id(self, column: str, text: str) -> str:
        """Return the known id with which a label such as `KH01 - Quán Ốc` starts, or a blank."""
        first = re.split(r" [-–|] |: | \(", text)[0]
        return next((piece for piece in (text, first) if self.knows(column, piece)), "")

    def customer_in(self, file_name: str) -> str:
        """Find the one customer whose id or name is in a file's name, or return a blank."""
        words = plain_words(re.sub(r"^orders|\.\w+$", "", file_name, flags=re.IGNORECASE)).split()
        spans = [range(start, end + 1) for end in range(len(words)) for start in range(end + 1)]
        named = {
            span: self.customer_names[text]
            for span in spans
            if (text := " ".join(words[span.start : span.stop])) in self.customer_names
            # A number among other words may be a date.
            and (len(span) == len(words) or not text.replace(" ", "").isdigit())
        }
        found = {named[span] for span in named if not any(set(span) < set(other) for other in named)}
        return found.pop() if len(found) == 1 else ""

    def _names(self, column: str, piece: str, value: str) -> bool:
        return self.knows(column, piece) and (value.startswith(piece) or not piece.strip().isdigit())
