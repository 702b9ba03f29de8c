"""Goods that went to lines which come first."""

from schemas.i18n import Phrase
from solver.problem import PINNED_QUANTITY
from tasks.solve import SolvedDay


def others_come_first(solved: SolvedDay, line: int) -> Phrase | None:
    """Say so if the line's product went to pinned quantities or to a higher priority."""
    priority, product = solved.problem.priority, solved.problem.lines.product
    if priority is None:
        return None
    first = priority[(product == product[line]) & (solved.delivered > 0)].max(initial=0)
    if first == PINNED_QUANTITY:
        return Phrase("not enough of this product, and pinned quantities come first")
    return (
        Phrase("not enough of this product, and a higher priority comes first")
        if first > priority[line]
        else None
    )
