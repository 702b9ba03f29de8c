"""What needs a person: the exceptions, grouped by kind and cause, gravest first."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from schemas.i18n import Joined, Phrase, decode_phrase
from tasks.balance import DO_NOT_DELIVER
from tasks.report.records import Row, grouped, rows

KINDS = {
    DO_NOT_DELIVER: Phrase("Do not deliver"),
    "stranded": Phrase("Stranded stops"),
    "late": Phrase("Trucks running late"),
    "unconfirmed": Phrase("To be confirmed"),
    "bad_row": Phrase("Rows set aside"),
    "short": Phrase("Below the minimum"),
    "held": Phrase("Pallets held"),
    "leftover": Phrase("Left on the dock"),
    "note": Phrase("Notes"),
}

CAUSES = {
    "supply": Phrase("not enough goods"),
    "capacity": Phrase("no room on the trucks"),
    "window": Phrase("cannot be reached in time"),
    "no_road": Phrase("no known road"),
    "pack_size": Phrase("packs do not fit the order"),
    "truck_size": Phrase("trucks are too large"),
    "late_pallet": Phrase("pallets arrive too late"),
    "volume": Phrase("trucks are full by volume"),
    "tags": Phrase("no suitable truck"),
    "shelf_life": Phrase("goods do not keep long enough"),
    "closed": Phrase("closed, or barred to the truck"),
    "doors": Phrase("no door is free"),
    "no_demand": Phrase("nobody can take more"),
    "temperature": Phrase("too warm"),
    "expired": Phrase("past the best-before date"),
    "blocked": Phrase("listed in the holds table"),
    DO_NOT_DELIVER: Phrase("put on hold after the truck left"),
    "overweight": Phrase("weighed load is over capacity"),
    "estimated_travel": Phrase("travel was estimated"),
    "pin": Phrase("because of a pin"),
    "layout": Phrase("a file's layout was guessed"),
    "unread": Phrase("part of a file was not read"),
    "unusual": Phrase("far from what is usual"),
}

FLAGS = {"pin": Phrase("What the pins cost"), "dear_stop": Phrase("A costly stop")}
"""Notes that the report leads with."""

_SHORT_OF_A_PIN = Phrase("Less than ordered")
"""Such a line may be above its minimum."""
_ABOUT_THE_GOODS = ("supply", "pack_size", "shelf_life", "late_pallet")
# Formats 1 and 2 store only a short's text, in which the line's own figures end with its minimum.
_FIGURES = re.compile(r".*?\d kg\b.*?\d kg\b.*?\d kg\. ", re.DOTALL)


class SharedAdvice(NamedTuple):
    """One piece of advice, and the short lines that it would help."""

    text: str
    product_id: str
    """Blank where it holds whatever the product."""
    shorts: list[Row]


@dataclass(frozen=True)
class Concern:
    """The exceptions of one kind and cause."""

    kind: str
    title: Phrase
    cause: Phrase | None
    exceptions: list[Row]
    """Heaviest first."""

    @property
    def kg(self) -> float:
        return float(sum(row.kg or 0 for row in self.exceptions))

    def advice(self, language: str) -> list[SharedAdvice]:
        """List each piece of advice for lines below their minimum once, with all that it would help."""
        if self.title is not KINDS["short"]:
            return []
        helped = defaultdict(list)
        for short in self.exceptions:
            helped[
                _advice_of(short, language), short.product_id if short.cause in _ABOUT_THE_GOODS else ""
            ].append(short)
        found = [SharedAdvice(*key, shorts) for key, shorts in helped.items()]
        return sorted(found, key=lambda advice: -sum(short.kg or 0 for short in advice.shorts))


def concerns(exceptions: pd.DataFrame) -> list[Concern]:
    """Group the exceptions by kind and cause, without the notes that `flags` gives."""
    others = exceptions[~_is_flag(exceptions)].sort_values("kg", ascending=False, kind="stable")
    others = others.assign(kind=others["kind"].mask(others["cause"] == DO_NOT_DELIVER, DO_NOT_DELIVER))
    by_kind = grouped(rows(others), "kind")
    return [
        Concern(
            kind,
            _SHORT_OF_A_PIN if (kind, cause) == ("short", "pin") else title,
            CAUSES.get(cause),
            same_cause,
        )
        for kind, title in KINDS.items()
        for cause, same_cause in grouped(by_kind[kind], "cause").items()
    ]


def flags(exceptions: pd.DataFrame) -> list[tuple[Phrase, list[Row]]]:
    """List the notes that the report leads with, under their titles."""
    by_cause = grouped(rows(exceptions[_is_flag(exceptions)]), "cause")
    return [(title, by_cause[cause]) for cause, title in FLAGS.items() if by_cause[cause]]


def _advice_of(short: Row, language: str) -> str:
    """Take the advice from a short's message, which gives the line's own figures first."""
    phrase = decode_phrase(short.message_phrase) if short.message_phrase else None
    # They differ where the message has kept its stored text.
    if isinstance(phrase, Joined) and phrase.render(language, at_desk=True) == short.message:
        return Joined(phrase.separator, phrase.parts[1:]).render(language, at_desk=True)
    figures = _FIGURES.match(short.message)
    return str(short.message[figures.end() :] if figures else short.message)


def _is_flag(exceptions: pd.DataFrame) -> "pd.Series[bool]":
    return (exceptions["kind"] == "note") & exceptions["cause"].isin(list(FLAGS))
