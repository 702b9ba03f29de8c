"""All that needs a person, the most pressing first."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from schemas.columns import frame
from schemas.outputs import EXCEPTIONS
from solver.problem import NO_ROAD
from tasks.explain.hindrances import Hindrance
from tasks.explain.leftovers import Leftovers
from tasks.explain.obstacles import Obstacles
from tasks.explain.shorts import short_rows
from tasks.language import Phrase
from tasks.solve import SolvedDay, absent_legs
from tasks.wording import ExceptionRow, exception, labels

KINDS = ["short", "leftover", "held", "bad_row", "note"]


def list_exceptions(solved: SolvedDay, obstacles: Obstacles, shorts: dict[int, Hindrance]) -> pd.DataFrame:
    rows = [
        *short_rows(solved, shorts),
        *Leftovers(solved, obstacles, shorts).rows(),
        *_held(solved),
        *solved.day.remarks.to_dict("records"),
        *_estimated_travel(solved),
    ]
    return frame(EXCEPTIONS, sorted(rows, key=lambda row: KINDS.index(str(row["kind"]))))


def _held(solved: SolvedDay) -> Iterator[ExceptionRow]:
    pallets, dock = solved.balance.pallets, solved.day.settings.dock
    products = labels(solved.day.products, "product_id")
    for pallet in pallets[(pallets["held"] != "") & (pallets["kg"] > 0)].to_dict("records"):
        if pallet["held"] == "temperature":
            why = Phrase(
                "It read {found} °C, and the limit is {limit} °C. Have it inspected; if the reading was "
                "wrong, correct temperature_c and plan again.",
                found=pallet["temperature_c"],
                limit=dock.max_temperature_c,
            )
        else:
            why = Phrase(
                "It is past its best-before date of {date}. Return it or write it off; if the date is wrong, "
                "correct best_before and plan again.",
                date=pallet["best_before"],
            )
        message = Phrase(
            "Pallet {pallet}{supplier} is held, with {kg} kg of {product}. {why}",
            pallet=pallet["pallet_id"],
            supplier=Phrase(" from {supplier}", supplier=pallet["supplier"]) if pallet["supplier"] else "",
            kg=pallet["kg"],
            product=products[pallet["product_id"]],
            why=why,
        )
        columns = {name: pallet[name] for name in ("product_id", "pallet_id", "kg")}
        yield exception("held", pallet["held"], message, dock.language, **columns)


def _estimated_travel(solved: SolvedDay) -> Iterator[ExceptionRow]:
    """One note, however many legs. A site without a travel table knows that all are estimates."""
    day, problem = solved.day, solved.problem
    if day.travel.empty:
        return
    estimated = absent_legs(day, solved.customer_ids) & (problem.duration < NO_ROAD)
    if not estimated.any():
        return
    per_customer = (estimated.sum(axis=0) + estimated.sum(axis=1))[: problem.dock]
    worst = solved.customer_ids[int(np.argmax(per_customer))]
    message = Phrase(
        "Legs missing from the travel table were estimated from coordinates: {count} in all, and {most} of "
        "them to or from {customer}. Add them to the table, or run `crossdock travel`.",
        count=int(estimated.sum()),
        most=int(per_customer.max()),
        customer=labels(day.customers, "customer_id")[worst],
    )
    yield exception("note", "estimated_travel", message, day.settings.dock.language, customer_id=worst)
