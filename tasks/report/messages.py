"""What to tell each customer. Reasons are left out, since they speak of other customers and of penalties."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from schemas.clock import DAY_MINUTES, format_clock
from schemas.i18n import Phrase, Plural
from schemas.plan import Version
from schemas.told import Told
from tasks.report.drops import Amount
from tasks.report.formats import Formats
from tasks.report.promises import Appointment, Promise, promises
from tasks.report.records import Row, names, rows

NOTHING_COMES = Phrase("No delivery")
NOT_AS_ORDERED = Phrase("Not as ordered")
AS_ORDERED = Phrase("As ordered")
GRAVEST_FIRST = (NOTHING_COMES, NOT_AS_ORDERED, AS_ORDERED)

CHANGED = Phrase("Changed")
NOT_YET_TOLD = Phrase("Not yet told")
AS_TOLD = Phrase("Sent, and still right")
NEVER_CHANGED = Phrase("The same in every version: send once")
MOST_URGENT_FIRST = (CHANGED, NOT_YET_TOLD, NEVER_CHANGED, AS_TOLD)


class CustomerMessage(NamedTuple):
    customer_id: str
    name: str
    phone: str
    news: Phrase
    standing: Phrase
    """How it compares with what the customer was told."""
    sent_version: int | None
    """The version whose message was last marked as sent."""
    text: str

    @property
    def is_sent(self) -> bool:
        return self.standing == AS_TOLD


def customer_messages(version: Version, told: Told) -> list[CustomerMessage]:
    """Write a message to each customer with an order or an earlier message: the most urgent first."""
    writer, now = _MessageWriter(version), promises(version.day, version.plan)
    said: dict[int, dict[str, Promise]] = {version.number: now}
    customers: dict[str, Row] = {}
    for number in sorted({*told.marks.values(), *told.perhaps_sent} - {version.number}):
        if loaded := told.load(number):
            said[number] = promises(*loaded)
            customers |= {row.customer_id: row for row in rows(loaded[0].customers)}
    customers |= {row.customer_id: row for row in rows(version.day.customers)}

    def message(customer_id: str) -> CustomerMessage:
        promise, mark = now.get(customer_id, Promise()), told.marks.get(customer_id)
        heard = [
            said[number].get(customer_id, Promise()).with_small_shifts(promise) if number in said else None
            for number in ([mark] if mark else told.perhaps_sent)
        ]
        outdated = [earlier for earlier in heard if earlier != promise]
        row = customers.get(customer_id)
        name, phone = (row.name or customer_id, row.phone) if row else (customer_id, "")
        text = [
            *writer.greeting(name),
            *writer.times(promise),
            *(writer.against_order(promise) if promise.calls else ()),
            *(writer.against_earlier(promise, outdated) if outdated else ()),
        ]
        return CustomerMessage(
            customer_id,
            name,
            phone,
            NOTHING_COMES
            if not promise.calls
            else NOT_AS_ORDERED
            if promise.not_as_ordered()
            else AS_ORDERED,
            CHANGED if outdated else AS_TOLD if mark else NEVER_CHANGED if heard else NOT_YET_TOLD,
            mark,
            "\n".join(line.render(version.day.settings.dock.language) for line in text),
        )

    perhaps_told = (customer_id for number in told.perhaps_sent for customer_id in said.get(number, ()))
    return sorted(
        map(message, sorted({*now, *told.marks, *perhaps_told})),
        key=lambda each: (MOST_URGENT_FIRST.index(each.standing), GRAVEST_FIRST.index(each.news)),
    )


class _MessageWriter:
    def __init__(self, version: Version) -> None:
        self._version = version
        self._formats = Formats(version.day.settings.dock.language)
        self._product_names = names(version.day.products, "product_id")

    def greeting(self, name: str) -> Iterator[Phrase]:
        if self._version.draft:
            yield Phrase("DRAFT: do not send.")
        yield Phrase(
            "Dear {customer}, this is {dock}, about your delivery of {date}.",
            customer=name,
            dock=self._version.day.settings.dock.name,
            date=self._formats.long_date(self._version.plan.date),
        )

    def times(self, promise: Promise) -> Iterator[Phrase]:
        if len(promise.calls) > 1:
            yield Phrase("Your order comes in {count} parts.", count=len(promise.calls))
        for call in promise.calls:
            yield Phrase("Truck {truck} comes at about {time}.", truck=call.truck_id, time=self._time(call))
            if call.driver:
                yield Phrase("Driver: {contact}", contact=call.driver)
            for product_id, amount in (
                call.amounts.items() if len(promise.calls + promise.stranded) > 1 else ()
            ):
                yield Phrase(
                    "- {product}: {amount}",
                    product=self._product_name(product_id),
                    amount=_amount_phrase(amount),
                )
        for call in promise.stranded:
            yield Phrase(
                "We are sorry: the truck due at {time} has broken down. We will call you about its goods.",
                time=self._time(call),
            )
        for (product_id, lot), amount in promise.on_hold.items():
            yield Phrase(
                "We are sorry: {amount} of {product} is on hold and will not be delivered. If it has reached "
                "you, please set it aside, and do not use or sell it.",
                amount=_amount_phrase(amount),
                product=Phrase("{product}, lot {lot},", product=self._product_name(product_id), lot=lot)
                if lot
                else self._product_name(product_id),
            )
        if not promise.calls and not promise.stranded:
            sorry = Phrase("We are sorry: we cannot deliver your order.")
            yield sorry if promise.ordered else Phrase("No delivery is planned.")

    def against_order(self, promise: Promise) -> Iterator[Phrase]:
        differing = promise.not_as_ordered()
        yield Phrase("Different from your order:") if differing else Phrase("Everything comes as ordered.")
        for product_id, ordered in differing.items():
            yield Phrase(
                "- {product}: {amount}; you ordered {ordered}",
                product=self._product_name(product_id),
                amount=_amount_phrase(promise.amount(product_id)),
                ordered=_amount_phrase(ordered),
            )

    def against_earlier(self, promise: Promise, outdated: list[Promise | None]) -> Iterator[Phrase]:
        """Say what has changed, if it is known what the customer last heard. None is a lost version."""
        earlier = outdated[0] if all(other == outdated[0] for other in outdated) else None
        if earlier and promise.calls and not earlier.calls:
            yield Phrase("This is new: our earlier plan had no delivery for you.")
        elif earlier and (differences := list(self._differences(promise, earlier))):
            yield Phrase("Changed since our earlier plan:")
            yield from differences
        elif earlier != Promise():
            yield Phrase("This replaces any earlier message about this delivery.")

    def _differences(self, promise: Promise, earlier: Promise) -> Iterator[Phrase]:
        kept = [(call.minute, call.truck_id) for call in [*promise.calls, *promise.stranded]]
        for call in earlier.calls:
            if (call.minute, call.truck_id) not in kept:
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

    def _time(self, call: Appointment) -> Phrase | str:
        """Write a time, with its date if past midnight: customers do not know what 25:30 means."""
        days, minute = divmod(call.minute, DAY_MINUTES)
        date = self._formats.short_date(self._version.plan.date + dt.timedelta(days))
        return (
            Phrase("{time} on {date}", time=format_clock(minute), date=date) if days else format_clock(minute)
        )

    def _product_name(self, product_id: str) -> str:
        return self._product_names.get(product_id, product_id)


def _amount_phrase(amount: Amount) -> Phrase:
    if not amount.packs:
        return Phrase("{kg} kg", kg=amount.kg)
    return Plural("{count} pack ({kg} kg)", "{count} packs ({kg} kg)", amount.packs, kg=amount.kg)
