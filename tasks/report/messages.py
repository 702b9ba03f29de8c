"""What to tell each customer. Reasons are left out, since they speak of other customers and of penalties."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from schemas.clock import DAY_MINUTES, format_clock
from schemas.i18n import Phrase, Plural
from schemas.plan import Plan, Version
from tasks.report.drops import Amount
from tasks.report.formats import Formats
from tasks.report.promises import Appointment, Promise, promises, rounded_for_customer
from tasks.report.records import Row, grouped, names, rows

NOTHING_COMES = Phrase("No delivery")
NOT_AS_ORDERED = Phrase("Not as ordered")
AS_ORDERED = Phrase("As ordered")
GRAVEST_FIRST = (NOTHING_COMES, NOT_AS_ORDERED, AS_ORDERED)


class CustomerMessage(NamedTuple):
    customer_id: str
    name: str
    phone: str
    news: Phrase
    is_changed: bool
    """Whether its news differs from the previous version's."""
    text: str


def customer_messages(version: Version, previous: Plan | None) -> list[CustomerMessage]:
    """Write a message to each customer with an order or an earlier stop: changed first, then the gravest."""
    day, writer = version.day, _MessageWriter(version)
    now, before = promises(version.plan), promises(previous) if previous else None
    lines = grouped(rows(version.plan.dispatch), "customer_id")
    ordering = {customer_id for customer_id, own in lines.items() if any(line.ordered_kg for line in own)}
    customer_names = names(day.customers, "customer_id")
    phones = dict(zip(day.customers["customer_id"], day.customers["phone"], strict=True))

    def message(customer_id: str) -> CustomerMessage:
        name, promise = customer_names.get(customer_id, customer_id), now[customer_id]
        ordered = {line.product_id: writer.ordered(line) for line in lines[customer_id]}
        differing = {
            product: amount for product, amount in ordered.items() if promise.amount(product).kg != amount.kg
        }
        is_changed = before is not None and before[customer_id] != promise
        text = [
            *writer.greeting(name),
            *writer.times(promise, has_order=customer_id in ordering),
            *(writer.against_order(promise, differing) if promise.calls else ()),
            *(writer.against_earlier(promise, before[customer_id]) if before is not None else ()),
        ]
        news = NOTHING_COMES if not promise.calls else NOT_AS_ORDERED if differing else AS_ORDERED
        said = "\n".join(line.render(day.settings.dock.language) for line in text)
        return CustomerMessage(customer_id, name, phones.get(customer_id, ""), news, is_changed, said)

    found = map(message, sorted({*ordering, *now, *(before or ())}))
    return sorted(found, key=lambda each: (not each.is_changed, GRAVEST_FIRST.index(each.news)))


class _MessageWriter:
    def __init__(self, version: Version) -> None:
        self._version = version
        self._formats = Formats(version.day.settings.dock.language)
        self._products = {product.product_id: product for product in rows(version.day.products)}
        self._trucks = {truck.truck_id: truck for truck in rows(version.day.trucks)}

    def greeting(self, name: str) -> Iterator[Phrase]:
        if self._version.draft:
            yield Phrase("DRAFT: do not send.")
        yield Phrase(
            "Dear {customer}, this is {dock}, about your delivery of {date}.",
            customer=name,
            dock=self._version.day.settings.dock.name,
            date=self._formats.long_date(self._version.plan.date),
        )

    def times(self, promise: Promise, *, has_order: bool) -> Iterator[Phrase]:
        if len(promise.calls) > 1:
            yield Phrase("Your order comes in {count} parts.", count=len(promise.calls))
        for call in promise.calls:
            yield Phrase("Truck {truck} comes at about {time}.", truck=call.truck_id, time=self._time(call))
            truck = self._trucks.get(call.truck_id)
            if truck and (truck.driver or truck.phone):
                yield Phrase(
                    "Driver: {contact}", contact=", ".join(filter(None, (truck.driver, truck.phone)))
                )
        for call in promise.stranded:
            yield Phrase(
                "We are sorry: the truck due at {time} has broken down. We will call you about its goods.",
                time=self._time(call),
            )
        if not promise.calls and not promise.stranded:
            sorry = Phrase("We are sorry: we cannot deliver your order.")
            yield sorry if has_order else Phrase("No delivery is planned.")

    def against_order(self, promise: Promise, differing: dict[str, Amount]) -> Iterator[Phrase]:
        yield Phrase("Different from your order:") if differing else Phrase("Everything comes as ordered.")
        for product_id, ordered in differing.items():
            yield Phrase(
                "- {product}: {amount}; you ordered {ordered}",
                product=self._product_name(product_id),
                amount=_amount_phrase(promise.amount(product_id)),
                ordered=_amount_phrase(ordered),
            )

    def against_earlier(self, promise: Promise, earlier: Promise) -> Iterator[Phrase]:
        if promise.calls and not earlier.calls:
            yield Phrase("This is new: our earlier plan had no delivery for you.")
        elif differences := list(self._differences(promise, earlier)):
            yield Phrase("Changed since our earlier plan:")
            yield from differences

    def _differences(self, promise: Promise, earlier: Promise) -> Iterator[Phrase]:
        for call in earlier.calls:
            if call not in [*promise.calls, *promise.stranded]:
                yield Phrase(
                    "- No longer truck {truck} at {time}", truck=call.truck_id, time=self._time(call)
                )
        for product_id in sorted({*promise.amounts, *earlier.amounts}) if promise.calls else ():
            if promise.amount(product_id).kg != earlier.amount(product_id).kg:
                yield Phrase(
                    "- {product}: {amount}; it was {earlier}",
                    product=self._product_name(product_id),
                    amount=_amount_phrase(promise.amount(product_id)),
                    earlier=_amount_phrase(earlier.amount(product_id)),
                )

    def ordered(self, line: Row) -> Amount:
        """Give the amount ordered, in packs too if it is a whole number of them."""
        product = self._products.get(line.product_id)
        packs = round(line.ordered_kg / product.pack_kg, 6) if product and product.pack_kg else 0.0
        return rounded_for_customer(Amount(line.ordered_kg, int(packs) if packs.is_integer() else None))

    def _time(self, call: Appointment) -> Phrase | str:
        """Write a time, with its date if past midnight: customers do not know what 25:30 means."""
        days, minute = divmod(call.minute, DAY_MINUTES)
        date = self._formats.short_date(self._version.plan.date + dt.timedelta(days))
        return (
            Phrase("{time} on {date}", time=format_clock(minute), date=date) if days else format_clock(minute)
        )

    def _product_name(self, product_id: str) -> str:
        product = self._products.get(product_id)
        return str(product.name) if product and product.name else product_id


def _amount_phrase(amount: Amount) -> Phrase:
    if not amount.packs:
        return Phrase("{kg} kg", kg=amount.kg)
    return Plural("{count} pack ({kg} kg)", "{count} packs ({kg} kg)", amount.packs, kg=amount.kg)
