"""Each amendment in a sentence."""

from schemas.amendments import (
    Amendment,
    CustomerHours,
    LateGoods,
    OrderChange,
    PinChange,
    TruckOut,
    Withdrawal,
)
from schemas.clock import DAY_MINUTES, format_clock
from schemas.day import Day
from schemas.i18n import Phrase, decode_phrase
from tasks.wording import labels


def describe_amendment(amendment: Amendment, day: Day) -> Phrase:
    """Say what an amendment decides, with the names that the day has for its customer and product."""
    match amendment:
        case PinChange():
            return decode_phrase(amendment.words)
        case OrderChange():
            return _order(amendment, day)
        case LateGoods():
            time = format_clock(amendment.arrives_at % DAY_MINUTES)
            if amendment.pallet_id:
                return Phrase("Pallet {pallet} arrives at {time}.", pallet=amendment.pallet_id, time=time)
            return Phrase("The goods of {supplier} arrive at {time}.", supplier=amendment.supplier, time=time)
        case CustomerHours():
            return Phrase(
                "{customer} takes goods from {earliest} to {latest}.",
                customer=_customer(day, amendment.customer_id),
                earliest=format_clock(amendment.earliest),
                latest=format_clock(amendment.latest),
            )
        case TruckOut():
            return Phrase("{truck} is out all day.", truck=amendment.truck_id)
        case Withdrawal():
            earlier = (entry for entry in day.amendments if entry.amendment_id == amendment.of)
            change = next((describe_amendment(entry, day) for entry in earlier), "")
            return Phrase("Taken back: {change}", change=change)


def _order(change: OrderChange, day: Day) -> Phrase:
    customer = _customer(day, change.customer_id)
    if not change.product_id:
        return Phrase("{customer} cancels its whole order.", customer=customer)
    values = {
        "customer": customer,
        "product": labels(day.products, "product_id").get(change.product_id, change.product_id),
    }
    if not change.quantity:
        return Phrase("{customer} cancels {product}.", **values)
    if change.unit == "pack":
        return Phrase("{customer} orders {count} × {product}.", count=change.quantity, **values)
    return Phrase("{customer} orders {count} kg of {product}.", count=change.quantity, **values)


def _customer(day: Day, customer_id: str) -> str:
    return labels(day.customers, "customer_id").get(customer_id, customer_id)
