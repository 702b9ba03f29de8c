"""From a version and the reported rows to the record of what happened."""

from collections import defaultdict

import pandas as pd

from schemas.actuals import RECORDED_LINES, RECORDED_PICKS, RECORDED_STOPS, Actuals
from schemas.columns import finished, frame
from schemas.day import Balance
from schemas.i18n import Phrase
from schemas.inputs import ACTUALS
from schemas.plan import Version
from tasks.actuals.picks import PickResolver, Row, matches, rows_of
from tasks.actuals.reported import Reported
from tasks.actuals.stops import StopResolver
from tasks.balance import LINE_KEY, balance
from tasks.faults import refusal, some_of

_GOODS_KEY = [*LINE_KEY, "truck_id", "trip", "lot", "pallet_id"]


def resolve(version: Version, reported: Reported, *, so_far: bool = False) -> Actuals:
    """Work out what happened: all as planned but for these rows, or with `so_far` only these rows.

    A row may contradict the plan. One that cannot be true is refused, in a `FaultsFound` with every fault.
    """
    supply = balance(version.day)
    _flag_repeats(reported)
    stops = StopResolver(version, rows_of(reported), reported)
    rows, picks = rows_of(reported), PickResolver(version.plan, supply, reported)
    picks.apply(rows, stops.of_row, stops.not_made, whole_day=not so_far)
    recorded_picks = finished(RECORDED_PICKS, frame(RECORDED_PICKS, picks.recorded()))
    lines = _lines(supply, rows, recorded_picks, reported, whole_day=not so_far)
    if reported.faults:
        raise refusal(reported.faults)
    reported.notes += _rows_without_a_rest(rows, recorded_picks)
    return Actuals(
        date=version.day.date,
        version=version.number,
        is_closed=not so_far,
        reported=frame(ACTUALS, reported.values),
        picks=RECORDED_PICKS.validate(recorded_picks),
        stops=finished(RECORDED_STOPS, frame(RECORDED_STOPS, stops.recorded(whole_day=not so_far))),
        lines=lines,
    )


def _flag_repeats(reported: Reported) -> None:
    values = reported.values
    for column in "quantity", "net_kg":
        repeated = values[values[column].notna()].duplicated(_GOODS_KEY)
        problem = Phrase(
            "An earlier row gives this for the same goods. Keep one row, with all that was kept."
        )
        reported.flag(repeated.reindex(values.index, fill_value=False), column, problem)


def _rows_without_a_rest(rows: list[Row], picks: pd.DataFrame) -> list[Phrase]:
    """Note the rows that say where the rest is, but by a blank quantity that all was kept."""
    cut = set(picks.loc[picks["received_kg"] < picks["planned_kg"], "customer_id"])
    whole = {row["customer_id"] for row in rows if row["goods"] and row["quantity"] is None} - cut
    note = Phrase(
        "The rows for {customers} say where the rest is, but give no quantity, so all counts as received. "
        "Give 0 if nothing was kept.",
        customers=some_of(whole),
    )
    return [note] if whole else []


def _lines(
    supply: Balance, rows: list[Row], picks: pd.DataFrame, reported: Reported, *, whole_day: bool
) -> pd.DataFrame:
    """List the order lines that the rows speak of. A row about goods that the day has not is flagged."""
    keys = [(customer, product) for customer, product in supply.lines[LINE_KEY].to_numpy().tolist()]
    ordered, picked = defaultdict(set), defaultdict(list)
    for customer, product in keys:
        ordered[customer].add(product)
    for pick in picks.to_dict("records"):
        picked[pick["customer_id"]].append(pick)
    owed: dict[tuple[str, str], bool] = {}
    for row in rows:
        customer = row["customer_id"]
        products = {pick["product_id"] for pick in picked[customer] if matches(row, pick)}
        if not (row["lot"] or row["pallet_id"]):
            products |= {product for product in ordered[customer] if row["product_id"] in (None, product)}
        if not (
            products or row["cash"] or row["arrived_at"] is not None or row["position"] in reported.row_faults
        ):
            column = next((name for name in ("pallet_id", "lot", "product_id") if row[name]), "customer_id")
            problem = Phrase(
                "No such goods were ordered or planned for {customer}. Correct the row, or give the quantity "
                "that was kept.",
                customer=customer,
            )
            reported.flag(reported.values.index == row["position"], column, problem)
        for product in products:
            owed[customer, product] = owed.get((customer, product), False) or row["owed"]
    lines = supply.lines.assign(owed=[owed.get(key, False) for key in keys])
    return frame(RECORDED_LINES, lines.loc[[whole_day or key in owed for key in keys]])
