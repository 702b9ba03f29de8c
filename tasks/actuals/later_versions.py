"""A later version of a plan must leave what is recorded as it is."""

from schemas.actuals import PICK_KEY, STOP_KEY, Actuals
from schemas.errors import InputRefused
from schemas.i18n import Advice, Joined, Phrase
from schemas.inputs import PALLET_KEY
from schemas.plan import Version
from tasks.balance import balance
from tasks.faults import some_of


def refuse_if_contradicted(actuals: Actuals, version: Version) -> None:
    """Raise `InputRefused` if the version changes a recorded pick or stop, or loads goods that are gone."""
    if not (customers := _other_picks(actuals, version) | _overdrawn(actuals, version)):
        return
    fault = Phrase(
        "What happened on {date} is recorded for {customers}, and this plan would load other goods or trucks "
        "for them. Nothing was changed.",
        date=actuals.date,
        customers=some_of(customers),
    )
    remedy = Advice(
        terminal=Phrase(
            "If the record is wrong, replace it first with `crossdock close {date} [FILE] --so-far`.",
            date=actuals.date,
        ),
        desk=Phrase("If the record is wrong, correct it first under “Close the day”."),
    )
    raise InputRefused(Joined(" ", [fault, remedy]))


def _other_picks(actuals: Actuals, version: Version) -> set[str]:
    """Name the customers whose recorded stops or picks the version does not have, or adds to."""
    plan, picks = version.plan, actuals.picks.assign(kg=actuals.picks["planned_kg"])
    loads = plan.loads
    if not actuals.is_closed:
        loads = loads.merge(picks[PICK_KEY])
    key = [*PICK_KEY, "kg"]
    differing = picks.loc[picks["kg"] > 0, key].merge(loads[key], how="outer", indicator=True)
    stops = actuals.stops.loc[actuals.stops["truck_id"] != "", STOP_KEY]
    return {
        *differing.loc[differing["_merge"] != "both", "customer_id"],
        *stops.merge(plan.stops[STOP_KEY], how="left_anti")["customer_id"],
    }


def _overdrawn(actuals: Actuals, version: Version) -> set[str]:
    """Name the customers who kept goods beyond the plan that the version would not have to spare."""
    extra = actuals.picks[actuals.picks["extra_kg"] > 0]
    if extra.empty:
        return set()
    arrived, loaded, change = (
        table.groupby(PALLET_KEY)["kg"].sum().reindex(extra.set_index(PALLET_KEY).index).to_numpy(na_value=0)
        for table in (balance(version.day).pallets, version.plan.loads, actuals.stock_changes)
    )
    return set(extra.loc[(arrived - loaded + change).round(3) < 0, "customer_id"])
