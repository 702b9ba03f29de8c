"""All that needs a person, the most pressing first."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from schemas.columns import frame
from schemas.i18n import Advice, Joined, Phrase
from schemas.outputs import EXCEPTIONS
from schemas.plan import Plan
from solver.problem import NO_ROAD
from tasks.explain.costly_stops import costly_stop_rows
from tasks.explain.held import held_rows
from tasks.explain.leftovers import Leftovers
from tasks.explain.obstacle_finder import ObstacleFinder
from tasks.explain.obstacles import Obstacle
from tasks.explain.pins import price_of_pins
from tasks.explain.shorts import short_rows
from tasks.explain.volume import overweight_rows
from tasks.solve import SolvedDay, absent_legs
from tasks.wording import ExceptionRow, exception, labels

KINDS = ["stranded", "late", "unconfirmed", "short", "leftover", "held", "bad_row", "note"]
_LAST_CAUSES = ["overweight", "estimated_travel"]


def list_exceptions(
    solved: SolvedDay, plan: Plan, finder: ObstacleFinder, shorts: dict[int, Obstacle]
) -> pd.DataFrame:
    """List the exceptions and notes that follow from the plan itself."""
    rows = [
        *short_rows(solved, shorts),
        *Leftovers(solved, finder, shorts).rows(),
        *held_rows(solved),
        *price_of_pins(solved, plan),
        *costly_stop_rows(solved),
        *overweight_rows(solved),
        *_estimated_travel(solved),
    ]
    return frame(EXCEPTIONS, rows)


def in_order(exceptions: pd.DataFrame) -> pd.DataFrame:
    """Sort exceptions by kind, the most pressing first. Notes on estimates come last."""
    positions = pd.Index(KINDS).get_indexer(pd.Index(exceptions["kind"]))
    ranks = positions + exceptions["cause"].isin(_LAST_CAUSES).to_numpy()
    return exceptions.iloc[np.argsort(ranks, kind="stable")].reset_index(drop=True)


def _estimated_travel(solved: SolvedDay) -> Iterator[ExceptionRow]:
    """Note once that legs were estimated. A site without a travel table knows that all are."""
    day, problem = solved.day, solved.problem
    if day.travel.empty:
        return
    estimated = absent_legs(day, solved.customer_ids) & (problem.duration < NO_ROAD)
    if not estimated.any():
        return
    per_customer = (estimated.sum(axis=0) + estimated.sum(axis=1))[: problem.dock]
    worst = solved.customer_ids[int(np.argmax(per_customer))]
    estimates = Phrase(
        "Legs missing from the travel table were estimated from coordinates: {count} in all, and {most} of "
        "them to or from {customer}.",
        count=int(estimated.sum()),
        most=int(per_customer.max()),
        customer=labels(day.customers, "customer_id")[worst],
    )
    advice = Advice(
        terminal=Phrase("Add them to the table, or run `crossdock travel`."),
        desk=Phrase("Add them to the table."),
    )
    message = Joined(" ", [estimates, advice])
    yield exception("note", "estimated_travel", message, day.settings.dock.language, customer_id=worst)
