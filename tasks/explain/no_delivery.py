"""Find, before any search, that nothing at all can be delivered."""

import numpy as np

from schemas.day import Balance, Day
from schemas.i18n import Phrase
from tasks.explain.obstacle_finder import ObstacleFinder
from tasks.explain.obstacles import no_truck
from tasks.solve import SolvedDay


def why_no_delivery(day: Day, balance: Balance) -> Phrase | None:
    """Say why no order can get anything, or return None if one might, or if nothing is ordered."""
    lines, pallets = balance.lines, balance.pallets
    if not (lines["max_kg"] > 0).any():
        return None
    usable = pallets[(pallets["held"] == "") & (pallets["kg"] > 0)]
    supplied = np.flatnonzero(lines["product_id"].isin(usable["product_id"]) & (lines["max_kg"] > 0)).tolist()
    if not supplied:
        return Phrase("None of the ordered products is at the dock, or all of them are held.")
    finder = ObstacleFinder(solved := SolvedDay.from_plan(day, balance, None))
    if why := _why_no_visit(finder, solved, supplied):
        return why
    ready = lines["product_id"].map(usable["ready_at"].fillna(0).groupby(usable["product_id"]).min())
    customer = solved.problem.lines.customer
    if all(max(ready.iat[line], 0) > finder.last_departure(int(customer[line])) for line in supplied):
        return Phrase("All the goods are ready too late for the customers' hours. Check the arrival times.")
    return None


def why_no_visit(day: Day, balance: Balance) -> Phrase | None:
    """Say why no truck can call at any customer, whatever the goods, or return None if one can."""
    solved = SolvedDay.from_plan(day, balance, None)
    return _why_no_visit(ObstacleFinder(solved), solved, list(range(len(balance.lines))))


def _why_no_visit(finder: ObstacleFinder, solved: SolvedDay, lines: list[int]) -> Phrase | None:
    if solved.day.trucks.empty:
        return no_truck().detail
    first = finder.to_any_visit(lines[0])
    if not first or not all(map(finder.to_any_visit, lines)):
        return None
    return Phrase(
        "No truck can call at any customer. For example, {customer}: {why}",
        customer=solved.balance.lines["customer_id"].iat[lines[0]],
        why=first.detail,
    )
