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
    calls: list[Appointment] = field(default_factory=list)
    stranded: list[Appointment] = field(default_factory=list)
    amounts: dict[str, Amount] = field(default_factory=dict)
    """By product. Goods on a broken-down truck are not promised."""

    def amount(self, product_id: str) -> Amount:
        return self.amounts.get(product_id, Amount())


def as_told(amount: Amount) -> Amount:
    """Loose goods are told to 0.1 kg: a few grams are no news."""
    return amount if amount.packs or amount.kg < 1 else Amount(round(amount.kg, 1))


def promises(plan: Plan) -> defaultdict[str, Promise]:
    """By customer."""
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
        found[customer_id].amounts[product_id] = as_told(amount_of(same))
    return found
