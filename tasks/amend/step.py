"""The one function that turns a day's files and the planner's amendments into what is planned."""

from collections.abc import Sequence
from dataclasses import replace

from schemas.amendments import (
    Amendment,
    CustomerHours,
    LateGoods,
    OrderChange,
    PinChange,
    TruckOut,
    Withdrawal,
)
from schemas.day import Day
from schemas.i18n import Phrase
from tasks.amend.orders import change_order
from tasks.amend.pins import change_pins, drop_pins_without_subject
from tasks.amend.tables import AmendedTables, Lapsed
from tasks.amend.wording import describe_amendment
from tasks.names import id_key


def amend(day: Day, amendments: Sequence[Amendment]) -> Day:
    """Apply amendments in order, and add them to the day's list. One with no subject lapses, with a note.

    More may be applied to the result, with the same effect as applying all at once. Only a withdrawal must
    come together with what it takes back.
    """
    tables = AmendedTables(day)
    for amendment in in_force(amendments):
        try:
            _apply(tables, amendment)
        except Lapsed as why:
            change = describe_amendment(amendment, day)
            note = Phrase("This change does nothing: {change} {why}", change=change, why=why.args[0])
            tables.notes.append(note)
    drop_pins_without_subject(tables)
    return replace(tables.as_day(), amendments=(*day.amendments, *amendments))


def in_force(amendments: Sequence[Amendment]) -> list[Amendment]:
    """List the amendments that have not been taken back."""
    withdrawn = {entry.of for entry in amendments if isinstance(entry, Withdrawal)}
    return [
        entry
        for entry in amendments
        if not isinstance(entry, Withdrawal) and entry.amendment_id not in withdrawn
    ]


def _apply(tables: AmendedTables, amendment: Amendment) -> None:
    match amendment:
        case PinChange():
            change_pins(tables, amendment)
        case OrderChange():
            change_order(tables, amendment)
        case LateGoods():
            _delay_goods(tables, amendment)
        case CustomerHours():
            _set_hours(tables, amendment)
        case TruckOut():
            _remove_truck(tables, amendment)


def _delay_goods(tables: AmendedTables, late: LateGoods) -> None:
    arrivals = rows = tables["arrivals"]
    for column, wanted in ("supplier", late.supplier), ("pallet_id", late.pallet_id):
        if wanted:
            rows = rows[rows[column].map(id_key) == id_key(wanted)]
    if late.due is not None:
        # The supplier may since have sent its list again, with the new time.
        rows = rows[rows["arrives_at"].isin([late.due, late.arrives_at])]
    if rows.empty:
        raise Lapsed(Phrase("No such pallet is in the day's arrivals."))
    is_late = arrivals.index.isin(rows.index)
    tables["arrivals"] = arrivals.assign(
        arrives_at=arrivals["arrives_at"].mask(is_late, late.arrives_at),
        file=arrivals["file"].mask(is_late),
        row=arrivals["row"].mask(is_late),
    )


def _set_hours(tables: AmendedTables, hours: CustomerHours) -> None:
    customers = tables["customers"].copy()
    if not (is_own := customers["customer_id"] == hours.customer_id).any():
        raise Lapsed(Phrase("The customer is not in the customers table."))
    customers.loc[is_own, ["earliest", "latest"]] = [hours.earliest, hours.latest]
    # A preferred time outside today's hours would charge a penalty that no plan could avoid.
    for name in "preferred", "preferred_until":
        customers[name] = customers[name].mask(is_own, customers[name].clip(hours.earliest, hours.latest))
    tables["customers"] = customers


def _remove_truck(tables: AmendedTables, out: TruckOut) -> None:
    trucks = tables["trucks"]
    if not (is_out := trucks["truck_id"] == out.truck_id).any():
        raise Lapsed(Phrase("The truck is not in the trucks table."))
    tables["trucks"] = trucks[~is_out]
