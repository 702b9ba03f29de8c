"""The forms for what is phoned in. Each checks what was typed against the day, and makes an amendment."""

import math
from typing import NamedTuple

import pandas as pd
from pydantic import BaseModel

from schemas.amendments import Amendment, CustomerHours, LateGoods, OrderChange, TruckOut, Withdrawal
from schemas.clock import DAY_MINUTES, format_clock, parse_clock
from schemas.day import Day
from schemas.errors import BadValue, InputRefused
from schemas.i18n import Joined, Phrase
from tasks.amend import in_force, ordered_kg
from tasks.edit import check_quantity
from tasks.faults import quoted
from tasks.names import id_key, nearest, plain_words
from tasks.wording import labels


class PhoneForm(BaseModel):
    """The boxes of all the forms. `kind` says which one was sent."""

    kind: str = ""
    seen_version: int = 0
    customer: str = ""
    product: str = ""
    quantity: float | None = None
    goods: str = ""
    arrives_at: str = ""
    earliest: str = ""
    latest: str = ""
    truck: str = ""
    amendment_id: str = ""

    def amendment(self, day: Day, has_files: bool) -> Amendment:
        """Make the amendment, or raise InputRefused with what to correct."""
        match self.kind:
            case "order":
                return self._order(day, has_files)
            case "goods":
                return self._late_goods(day, has_files)
            case "hours":
                return self._hours(day)
            case "truck":
                return TruckOut(
                    truck_id=_find(self.truck, {truck: truck for truck in day.trucks["truck_id"]})
                )
        if self.amendment_id in (entry.amendment_id for entry in in_force(day.amendments)):
            return Withdrawal(of=self.amendment_id)
        raise InputRefused(Phrase("That change is no longer there. Look at the list again."))

    def _order(self, day: Day, has_files: bool) -> OrderChange:
        customer_id = _find(self.customer, labels(day.customers, "customer_id"))
        if self.quantity is None or (self.quantity and not self.product.strip()):
            raise InputRefused(
                Phrase("Give a product and a quantity. To cancel the whole order, give only 0.")
            )
        product_id = self.product.strip() and _find(self.product, labels(day.products, "product_id"))
        pack_kg = day.products.set_index("product_id")["pack_kg"].get(product_id, math.nan)
        check_quantity(self.quantity, pack_kg, labels(day.products, "product_id").get(product_id, ""))
        was_kg = ordered_kg(day.orders, day.products, customer_id, product_id) if has_files else None
        if was_kg == 0 and not self.quantity:
            raise InputRefused(Phrase("That is not on order, so there is nothing to cancel."))
        return OrderChange(
            customer_id=customer_id,
            product_id=product_id,
            quantity=round(self.quantity, 3),
            unit="kg" if math.isnan(pack_kg) else "pack",
            was_kg=was_kg,
        )

    def _late_goods(self, day: Day, has_files: bool) -> LateGoods:
        arrives_at = _minutes(self.arrives_at)
        if not has_files and self.goods.strip():
            return LateGoods(supplier=self.goods.strip(), arrives_at=arrives_at)
        choices = goods_choices(day.arrivals)
        late = choices[_find(self.goods, {label: label for label in choices})]
        # Goods that were due the evening before may still come that evening.
        if late.due is not None and late.due <= arrives_at - DAY_MINUTES < 0:
            arrives_at -= DAY_MINUTES
        return LateGoods(**late._asdict(), arrives_at=arrives_at)

    def _hours(self, day: Day) -> CustomerHours:
        customer_id = _find(self.customer, labels(day.customers, "customer_id"))
        usual = day.customers.set_index("customer_id").loc[customer_id].to_dict()
        if not (self.earliest.strip() or self.latest.strip()):
            raise InputRefused(Phrase("Give at least one of the two times."))
        earliest = _minutes(self.earliest) if self.earliest.strip() else int(usual["earliest"])
        latest = _minutes(self.latest) if self.latest.strip() else int(usual["latest"])
        if earliest > latest:
            raise InputRefused(Phrase("The hours would end before they start. Give both times."))
        return CustomerHours(customer_id=customer_id, earliest=earliest, latest=latest)


class Delivery(NamedTuple):
    """Goods that can be late: a pallet, or all that a supplier brings at one time."""

    supplier: str
    pallet_id: str
    due: int | None


def goods_choices(arrivals: pd.DataFrame) -> dict[str, Delivery]:
    """List what can be late, by label: each delivery of each supplier, and each pallet."""
    deliveries, pallets = {}, {}
    for row in arrivals.sort_values(["supplier", "arrives_at"]).to_dict("records"):
        supplier, pallet_id, due = row["supplier"], row["pallet_id"], row["arrives_at"]
        pallet = f"{pallet_id} ({supplier})" if supplier else pallet_id
        pallets[pallet] = Delivery(supplier, pallet_id, due)
        if supplier:
            label = supplier if due is None else f"{supplier} ({format_clock(due % DAY_MINUTES)})"
            deliveries[label] = Delivery(supplier, "", due)
    return deliveries | pallets


def _find(typed: str, choices: dict[str, str]) -> str:
    """Find the key whose label, id or name was typed, whatever its case and accents."""
    names = {key: label.rpartition(" (")[0] for key, label in choices.items()}
    for spelt in id_key, plain_words:
        for spellings in choices, {key: key for key in choices}, names:
            found = [key for key, text in spellings.items() if text and spelt(text) == spelt(typed)]
            if len(found) == 1:
                return found[0]
    fault = Phrase("{typed} is not one of the list. Choose from the list under the box.", typed=quoted(typed))
    likely = nearest(typed, [*choices.values(), *choices])
    raise InputRefused(Joined(" ", [fault, Phrase("Did you mean {name}?", name=likely) if likely else ""]))


def _minutes(typed: str) -> int:
    try:
        return parse_clock(typed)
    except BadValue as error:
        raise InputRefused(error.message) from None
