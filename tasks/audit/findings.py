"""What the audit finds: a broken rule, or a phrase about a figure that the plan misstates."""

from collections.abc import Sequence
from dataclasses import dataclass

from schemas.i18n import Joined, Phrase
from tasks.audit.values import Row

MOST_SHOWN = 20


@dataclass(frozen=True)
class BrokenRule:
    """A rule of the day's inputs that a trip breaks."""

    text: Phrase
    route: Row
    """The first trip that has a part in it."""
    table: str
    key: dict[str, str]
    column: Phrase | str
    """Where in the day's inputs the rule is written."""

    def __str__(self) -> str:
        return str(self.text)


Finding = BrokenRule | Phrase


def list_findings(heading: Phrase, findings: Sequence[Phrase]) -> Phrase:
    """Put findings under a heading, one a line. Those beyond `MOST_SHOWN` are only counted."""
    hidden = len(findings) - MOST_SHOWN
    more = [Phrase("and {count} more", count=hidden)] if hidden > 0 else []
    return Joined("\n  ", [heading, *findings[:MOST_SHOWN], *more])


def by_truck(text: Phrase, route: Row, column: Phrase | str) -> BrokenRule:
    """Make a finding whose rule is in the trucks table."""
    return BrokenRule(text, route, "trucks", {"truck_id": route.truck_id}, column)


def by_customer(text: Phrase, route: Row, customer: Row, column: Phrase | str) -> BrokenRule:
    """Make a finding whose rule is in the customers table."""
    return BrokenRule(text, route, "customers", {"customer_id": customer.customer_id}, column)
