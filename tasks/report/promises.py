"""What a plan means for each customer: who comes when, and with what."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from schemas.day import Day
from schemas.plan import Plan
from tasks.report.drops import Amount, amount_of
from tasks.report.fleet import is_stranded, picks_not_to_deliver
from tasks.report.records import Row, grouped, rows

SMALL_SHIFT_MINUTES = 5


class Appointment(NamedTuple):
    """One truck's call. A stranded one has no driver and no goods."""

    minute: int
    truck_id: str
    driver: str
    """Name and phone."""
    amounts: dict[str, Amount]
    """By product."""


@dataclass(frozen=True)
class Promise:
    """All that a message tells one customer. It is worded from this record, and compared field by field."""

    calls: list[Appointment] = field(default_factory=list)
    stranded: list[Appointment] = field(default_factory=list)
    amounts: dict[str, Amount] = field(default_factory=dict)
    """By product, over all calls. Goods on a broken-down truck are not promised."""
    ordered: dict[str, Amount] = field(default_factory=dict)
    """By product."""
    on_hold: dict[tuple[str, str], Amount] = field(default_factory=dict)
    """Goods that were put on hold after their truck had left, by product and lot."""

    def amount(self, product_id: str) -> Amount:
        return self.amounts.get(product_id, Amount())

    def not_as_ordered(self) -> dict[str, Amount]:
        """Give the amount ordered of each product of which another amount comes."""
        ordered = {product: self.ordered.get(product, Amount()) for product in self.ordered | self.amounts}
        return {
            product: amount for product, amount in ordered.items() if self.amount(product).kg != amount.kg
        }

    def with_small_shifts(self, later: "Promise") -> "Promise":
        """Take a later promise's times where they differ by only a few minutes, which is no news."""
        return replace(
            self, calls=_shifted(self.calls, later.calls), stranded=_shifted(self.stranded, later.stranded)
        )


def promises(day: Day, plan: Plan) -> dict[str, Promise]:
    """Work out the promise to each customer with an order or a stop."""
    found: defaultdict[str, Promise] = defaultdict(Promise)
    pack_kg = {product.product_id: product.pack_kg for product in rows(day.products)}
    for line in rows(plan.dispatch):
        if line.ordered_kg:
            amount = _as_ordered(line.ordered_kg, pack_kg.get(line.product_id))
            found[line.customer_id].ordered[line.product_id] = amount
    drivers = {
        truck.truck_id: ", ".join(filter(None, (truck.driver, truck.phone))) for truck in rows(day.trucks)
    }
    held = picks_not_to_deliver(plan)
    for (customer_id, product_id, lot), same in grouped(held, "customer_id", "product_id", "lot").items():
        found[customer_id].on_hold[product_id, lot] = _rounded(amount_of(same))
    to_deliver = (pick for pick in rows(plan.loads) if pick not in held)
    picks, coming = grouped(to_deliver, "customer_id", "truck_id", "trip"), []
    for visit in rows(plan.stops.sort_values(["delivers_at", "truck_id"])):
        promise, minute, truck_id = found[visit.customer_id], visit.delivers_at, visit.truck_id
        if is_stranded(plan, visit):
            promise.stranded.append(Appointment(minute, truck_id, "", {}))
        else:
            own = picks[visit.customer_id, truck_id, visit.trip]
            promise.calls.append(Appointment(minute, truck_id, drivers.get(truck_id, ""), _by_product(own)))
            coming += own
    for customer_id, own in grouped(coming, "customer_id").items():
        found[customer_id].amounts.update(_by_product(own))
    return dict(found)


def _shifted(calls: list[Appointment], later: list[Appointment]) -> list[Appointment]:
    def shift(call: Appointment) -> Appointment:
        for other in later:
            if other.truck_id == call.truck_id and abs(other.minute - call.minute) <= SMALL_SHIFT_MINUTES:
                return call._replace(minute=other.minute)
        return call

    return sorted(map(shift, calls), key=lambda call: (call.minute, call.truck_id))


def _by_product(picks: list[Row]) -> dict[str, Amount]:
    same_product = grouped(picks, "product_id")
    return {product_id: _rounded(amount_of(same_product[product_id])) for product_id in sorted(same_product)}


def _as_ordered(kg: float, pack_kg: float | None) -> Amount:
    """Give an ordered weight in packs too, if it is a whole number of them."""
    packs = round(kg / pack_kg, 6) if pack_kg else 0.0
    return _rounded(Amount(kg, int(packs) if packs and packs.is_integer() else None))


def _rounded(amount: Amount) -> Amount:
    """Round loose goods to 0.1 kg, since a few grams are no news to a customer."""
    return amount if amount.packs or amount.kg < 1 else Amount(round(amount.kg, 1))
