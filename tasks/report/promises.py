"""What a plan means for each customer: who comes when, and with what."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from schemas.plan import Plan
from tasks.report.drops import Amount, amount_of
from tasks.report.fleet import is_stranded
from tasks.report.records import grouped, rows


class Appointment(NamedTuple):
    minute: int
    truck_id: str


@dataclass(frozen=True)
class Promise:
    """What a plan tells one customer: which trucks come when, and with how much."""

    calls: list[Appointment] = field(default_factory=list)
    stranded: list[Appointment] = field(default_factory=list)
    amounts: dict[str, Amount] = field(default_factory=dict)
    """By product. Goods on a broken-down truck are not promised."""

    def amount(self, product_id: str) -> Amount:
        return self.amounts.get(product_id, Amount())


def rounded_for_customer(amount: Amount) -> Amount:
    """Round loose goods to 0.1 kg, since a few grams are no news to a customer."""
    return amount if amount.packs or amount.kg < 1 else Amount(round(amount.kg, 1))


def promises(plan: Plan) -> defaultdict[str, Promise]:
    """Work out each customer's promise, keyed by customer."""
    found: defaultdict[str, Promise] = defaultdict(Promise)
    picks, coming = grouped(rows(plan.loads), "customer_id", "truck_id", "trip"), []
    for visit in rows(plan.stops.sort_values(["delivers_at", "truck_id"])):
        promise, call = found[visit.customer_id], Appointment(visit.delivers_at, visit.truck_id)
        if is_stranded(plan, visit):
            promise.stranded.append(call)
        else:
            promise.calls.append(call)
            coming += picks[visit.customer_id, visit.truck_id, visit.trip]
    for (customer_id, product_id), same in grouped(coming, "customer_id", "product_id").items():
        found[customer_id].amounts[product_id] = rounded_for_customer(amount_of(same))
    return found
