"""What differs between two plans of one day."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from schemas.clock import format_clock
from schemas.i18n import Joined, Money, Phrase, Plural, encode_phrase, format_number
from schemas.plan import Plan
from tasks.money_spent import both_differences, cost_differences

Row = dict[Any, Any]


class Change(NamedTuple):
    """One difference between two plans. `before` and `after` read the same in every language."""

    change: str
    message: Phrase
    truck_id: str = ""
    customer_id: str = ""
    product_id: str = ""
    before: str = ""
    after: str = ""


def changes(
    before: Plan, after: Plan, language: str, *, currency: str = "", is_draft: bool = False
) -> pd.DataFrame:
    """List the differences, as `schemas.outputs.CHANGES` with a `message_phrase` beside each message.

    Trucks, trips, stops, quantities, pallets and totals come in that order. A draft's begin with the whole
    difference in one row. It is empty if nobody need act.
    """
    found = [
        *_trucks_out(before, after),
        *_trucks_back(before, after),
        *_trucks_late(before, after),
        *_trips(before, after),
        *_loadings(before, after),
        *_breaks(before, after),
        *_stops(before, after),
        *_quantities(before, after),
        *_pallets(before, after),
        *_totals(before, after, currency),
    ]
    if is_draft:
        found.insert(0, _difference(before, after, currency, Counter(change.change for change in found)))
    rows = [
        change._asdict()
        | {"message": change.message.render(language), "message_phrase": encode_phrase(change.message)}
        for change in found
    ]
    columns = [
        "change",
        "truck_id",
        "customer_id",
        "product_id",
        "before",
        "after",
        "message",
        "message_phrase",
    ]
    return pd.DataFrame(rows, columns=columns, dtype="str")


def _difference(before: Plan, after: Plan, currency: str, counts: Counter[str]) -> Change:
    was, now = before.costs["total"], after.costs["total"]
    message = Phrase(
        "Against the published plan, the cost is {sign}{amount}. Stops on another trip: {moved}, added: "
        "{added}, dropped: {dropped}, at another time: {retimed}. Quantities changed: {quantities}.",
        sign="-" if now < was else "+",
        amount=Money(abs(now - was), currency),
        moved=counts["moved"],
        added=counts["stop_added"],
        dropped=counts["stop_dropped"],
        retimed=counts["time"],
        quantities=counts["quantity"],
    )
    split = both_differences(*cost_differences(before.costs, after.costs), currency)
    return Change("difference", Joined(" ", [message, split]), before=_plain(was), after=_plain(now))


def _paired(before: pd.DataFrame, after: pd.DataFrame, *key: str) -> Iterator[tuple[Row, Row]]:
    """The rows that share a key. One that is absent is empty."""
    old, new = (
        {tuple(row[name] for name in key): row for row in table.to_dict("records")}
        for table in (before, after)
    )
    for identity in sorted(old.keys() | new.keys()):
        yield old.get(identity, {}), new.get(identity, {})


def _trip(row: Row) -> Phrase:
    return Phrase("{truck} trip {trip}", truck=row["truck_id"], trip=row["trip"])


def _customer(stop: Row) -> str:
    return (
        f"{stop['customer_name']} ({stop['customer_id']})"
        if stop["customer_name"]
        else str(stop["customer_id"])
    )


def _plain(number: float) -> str:
    return format_number(number, "en").replace(",", "")


def _trucks_out(before: Plan, after: Plan) -> Iterator[Change]:
    old, new = (plan.commitments.without_trucks if plan.commitments else {} for plan in (before, after))
    for truck in sorted(new.keys() - old.keys()):
        since = format_clock(new[truck])
        message = Phrase("Truck {truck} is out of service from {time}.", truck=truck, time=since)
        yield Change("truck_out", message, truck, after=since)


def _trucks_back(before: Plan, after: Plan) -> Iterator[Change]:
    old, new = (plan.commitments.back if plan.commitments else {} for plan in (before, after))
    for truck, time in sorted(new.items() - old.items()):
        since = format_clock(time)
        message = Phrase("Truck {truck} works again from {time}.", truck=truck, time=since)
        yield Change("truck_back", message, truck, after=since)


def _trucks_late(before: Plan, after: Plan) -> Iterator[Change]:
    old, new = (
        {
            (delay.truck_id, delay.trip): delay.minutes
            for delay in (plan.commitments.delays if plan.commitments else ())
            if not delay.is_repair
        }
        for plan in (before, after)
    )
    for truck, number in sorted(old.keys() | new.keys()):
        was, now = old.get((truck, number), 0), new.get((truck, number), 0)
        if was != now:
            trip = _trip({"truck_id": truck, "trip": number})
            late = Plural("{trip} is {count} minute late.", "{trip} is {count} minutes late.", now, trip=trip)
            message = late if now else Phrase("{trip} is no longer late.", trip=trip)
            yield Change("truck_late", message, truck, before=str(was), after=str(now))


def _trips(before: Plan, after: Plan) -> Iterator[Change]:
    for old, new in _paired(before.routes, after.routes, "truck_id", "trip"):
        was, now = (format_clock(row["departs_at"]) if row else "" for row in (old, new))
        trip = _trip(new or old)
        if not old:
            kind, message = "trip_added", Phrase("{trip} is new, and leaves at {time}.", trip=trip, time=now)
        elif not new:
            kind, message = "trip_dropped", Phrase("{trip} is dropped.", trip=trip)
        elif was != now:
            kind = "departure"
            message = Phrase(
                "{trip} leaves at {after} instead of {before}.", trip=trip, before=was, after=now
            )
        else:
            continue
        yield Change(kind, message, (new or old)["truck_id"], before=was, after=now)


def _loadings(before: Plan, after: Plan) -> Iterator[Change]:
    for old, new in _paired(before.routes, after.routes, "truck_id", "trip"):
        was, now = (
            f"{row['door']}, {format_clock(row['loads_at'])}" if row.get("door") else "" for row in (old, new)
        )
        if now and was != now:
            time = format_clock(new["loads_at"])
            message = Phrase(
                "{trip} is now loaded at door {door}, at {time}.",
                trip=_trip(new),
                door=new["door"],
                time=time,
            )
            yield Change("loading", message, new["truck_id"], before=was, after=now)


def _breaks(before: Plan, after: Plan) -> Iterator[Change]:
    """Compare breaks by truck, since one may pass from one of its trips to another."""
    rested, resting = (plan.routes.dropna(subset="break_at") for plan in (before, after))
    for old, new in _paired(rested, resting, "truck_id"):
        truck = (new or old)["truck_id"]
        was, now = (format_clock(row["break_at"]) if row else "" for row in (old, new))
        if new and was != now:
            message = Phrase("The driver of {truck} now has a break at {time}.", truck=truck, time=now)
            yield Change("break", message, truck, before=was, after=now)
        elif not new and truck in set(after.routes["truck_id"]):
            message = Phrase("The driver of {truck} no longer has a break at {time}.", truck=truck, time=was)
            yield Change("break", message, truck, before=was)


def _visits(plan: Plan, other: Plan) -> pd.DataFrame:
    """The stops, with a `visit` that pairs each with the other plan's: on the same trip, or else in turn."""
    stops = plan.stops.assign(
        visit=plan.stops["truck_id"] + "\0" + plan.stops["trip"].astype("str"),
        is_part=plan.stops.duplicated("customer_id", keep=False),
    ).sort_values("delivers_at", kind="stable")
    key = ["customer_id", "truck_id", "trip"]
    moved = ~pd.MultiIndex.from_frame(stops[key]).isin(pd.MultiIndex.from_frame(other.stops[key]))
    stops.loc[moved, "visit"] = stops[moved].groupby("customer_id").cumcount().astype("str")
    return stops


def _stops(before: Plan, after: Plan) -> Iterator[Change]:
    for old, new in _paired(_visits(before, after), _visits(after, before), "customer_id", "visit"):
        stop = new or old
        was, now = (str(_trip(row)) if row else "" for row in (old, new))
        facts = {"customer": _customer(stop), "trip": _trip(stop), "time": format_clock(stop["delivers_at"])}
        if new and (new["is_part"] or old.get("is_part")) and old.get("load_kg") != new["load_kg"]:
            message = Phrase(
                "{trip} now brings {kg} kg of the order of {customer}.", kg=new["load_kg"], **facts
            )
            amounts = _plain(old.get("load_kg", 0)), _plain(new["load_kg"])
            yield Change("split", message, new["truck_id"], new["customer_id"], "", *amounts)
        if not old:
            kind, message = "stop_added", Phrase("{customer} is now served, by {trip} at {time}.", **facts)
        elif not new and old["is_part"]:
            kind, message = "stop_dropped", Phrase("{trip} no longer calls at {customer}.", **facts)
        elif not new:
            kind, message = "stop_dropped", Phrase("{customer} is no longer served.", **facts)
        elif was != now:
            kind = "moved"
            message = Phrase(
                "{customer} moves from {before} to {trip}, at {time}.", before=_trip(old), **facts
            )
        elif old["delivers_at"] != new["delivers_at"]:
            kind, was, now = "time", format_clock(old["delivers_at"]), format_clock(new["delivers_at"])
            message = Phrase("{customer} is served at {time} instead of {before}.", before=was, **facts)
        else:
            continue
        yield Change(kind, message, stop["truck_id"], stop["customer_id"], before=was, after=now)


def _names(*plans: Plan) -> dict[str, str]:
    """Label the customers that any of the plans serves."""
    return {stop["customer_id"]: _customer(stop) for plan in plans for stop in plan.stops.to_dict("records")}


def _quantities(before: Plan, after: Plan) -> Iterator[Change]:
    names = _names(before, after)
    for old, new in _paired(before.dispatch, after.dispatch, "customer_id", "product_id"):
        was, now = old.get("delivered_kg", 0), new.get("delivered_kg", 0)
        if was != now:
            line = new if now else old
            customer, product = line["customer_id"], line["product_id"]
            message = Phrase(
                "{customer} gets {after} kg of {product} instead of {before} kg.",
                customer=names[customer],
                product=product,
                before=was,
                after=now,
            )
            yield Change("quantity", message, line["truck_id"], customer, product, _plain(was), _plain(now))


def _pallets(before: Plan, after: Plan) -> Iterator[Change]:
    """Lines that are to be picked from other pallets or lots."""
    named = {
        (pallet, supplier)
        for loads in (before.loads, after.loads)
        for pallet, supplier in zip(loads["pallet_id"], loads["supplier"], strict=True)
        if supplier
    }
    shared = {pallet for pallet, count in Counter(pallet for pallet, _ in named).items() if count > 1}
    old, new = _sources(before, shared), _sources(after, shared)
    names = _names(after)
    trucks = dict(zip(after.stops["customer_id"], after.stops["truck_id"], strict=True))
    for customer, product in sorted(old.keys() & new.keys()):
        was, now = (", ".join(sorted(set(sources[customer, product]))) for sources in (old, new))
        if was != now:
            message = Phrase(
                "{product} for {customer} comes from pallet {after} instead of {before}.",
                product=product,
                customer=names[customer],
                before=was,
                after=now,
            )
            yield Change("pallets", message, trucks[customer], customer, product, was, now)


def _sources(plan: Plan, shared: set[str]) -> dict[tuple[str, str], list[str]]:
    """List each line's pallets. `shared` are the pallet ids that several suppliers use."""
    sources = defaultdict(list)
    for pick in plan.loads.to_dict("records"):
        supplier = pick["supplier"] if pick["pallet_id"] in shared else ""
        marks = ", ".join(filter(None, (pick["lot"], supplier)))
        pallet = f"{pick['pallet_id']} ({marks})" if marks else pick["pallet_id"]
        sources[pick["customer_id"], pick["product_id"]].append(pallet)
    return sources


def _totals(before: Plan, after: Plan, currency: str) -> Iterator[Change]:
    for kind, name, was, now in (
        ("breach_kg", Phrase("Below minimum (kg)"), before.breach_kg, after.breach_kg),
        ("leftover_kg", Phrase("Left on the dock (kg)"), before.leftover_kg, after.leftover_kg),
        ("total_cost", Phrase("Total cost"), before.costs["total"], after.costs["total"]),
    ):
        if was != now:
            old, new = (Money(figure, currency) if kind == "total_cost" else figure for figure in (was, now))
            message = Phrase("{figure}: {after} instead of {before}.", figure=name, before=old, after=new)
            yield Change(kind, message, before=_plain(was), after=_plain(now))
