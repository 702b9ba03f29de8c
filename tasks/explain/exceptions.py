"""All that needs a person, the most pressing first."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from schemas.columns import frame
from schemas.i18n import Phrase
from schemas.outputs import EXCEPTIONS
from schemas.plan import Plan
from solver.problem import NO_ROAD
from tasks.explain.dear_stops import dear_stop_rows
from tasks.explain.held import held_rows
from tasks.explain.hindrances import Hindrance
from tasks.explain.leftovers import Leftovers
from tasks.explain.obstacles import Obstacles
from tasks.explain.pins import price_of_pins
from tasks.explain.shorts import short_rows
from tasks.explain.volume import overweight_rows
from tasks.solve import SolvedDay, absent_legs
from tasks.wording import ExceptionRow, exception, labels

KINDS = ["short", "leftover", "held", "bad_row", "note"]


def list_exceptions(
    solved: SolvedDay, plan: Plan, obstacles: Obstacles, shorts: dict[int, Hindrance]
) -> pd.DataFrame:
    rows = [
        *short_rows(solved, shorts),
        *Leftovers(solved, obstacles, shorts).rows(),
        *held_rows(solved),
        *price_of_pins(solved, plan),
        *dear_stop_rows(solved),
        *solved.day.remarks.to_dict("records"),
        *overweight_rows(solved),
        *_estimated_travel(solved),
    ]
    return frame(EXCEPTIONS, sorted(rows, key=lambda row: KINDS.index(str(row["kind"]))))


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
