"""Check that only a truck that a customer admits calls there."""

from collections.abc import Iterator

from schemas.i18n import Phrase
from schemas.lists import truck_tags, words
from tasks.audit.findings import BrokenRule, by_customer
from tasks.audit.values import Row


def check_access(route: Row, truck: Row, customer: Row) -> Iterator[BrokenRule]:
    if customer.max_truck_kg is not None and truck.capacity_kg > customer.max_truck_kg:
        text = Phrase(
            "{truck} is too large for {customer}", truck=truck.truck_id, customer=customer.customer_id
        )
        yield by_customer(text, route, customer, "max_truck_kg")
    if missing := words(customer.needs_tags) - truck_tags(truck.truck_id, truck.tags):
        text = Phrase(
            "{truck} lacks what {customer} needs: {tags}",
            truck=truck.truck_id,
            customer=customer.customer_id,
            tags=", ".join(sorted(missing)),
        )
        yield by_customer(text, route, customer, "needs_tags")
