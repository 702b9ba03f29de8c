"""What the audit finds: a broken rule, or in plain text a figure that the plan misstates."""

from dataclasses import dataclass

from tasks.audit.values import Row


@dataclass(frozen=True)
class BrokenRule:
    text: str
    route: Row
    """The first trip that has a part in it."""
    table: str
    key: dict[str, str]
    column: str
    """Where in the day's inputs the rule is written."""

    def __str__(self) -> str:
        return self.text


Finding = BrokenRule | str


def by_truck(text: str, route: Row, column: str) -> BrokenRule:
    return BrokenRule(text, route, "trucks", {"truck_id": route.truck_id}, column)


def by_customer(text: str, route: Row, customer: Row, column: str) -> BrokenRule:
    return BrokenRule(text, route, "customers", {"customer_id": customer.customer_id}, column)
