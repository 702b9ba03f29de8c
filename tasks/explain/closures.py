"""Name the closure that keeps trucks from a customer."""

from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas.clock import format_clock
from schemas.i18n import Phrase
from tasks.explain.obstacles import Obstacle
from tasks.solve import SolvedDay, closures_by_customer


class ClosureFinder:
    """Looks up the closures that apply to each customer."""

    def __init__(self, solved: SolvedDay) -> None:
        self._solved = solved

    @cached_property
    def _rows(self) -> pd.DataFrame:
        return closures_by_customer(self._solved.day, self._solved.customers)

    def of(self, customer: int, trucks: NDArray[np.bool_]) -> Obstacle | None:
        """Return the closure that takes most of the customer's hours from these trucks, if any does."""
        closures, customers = self._solved.problem.closures, self._solved.problem.customers
        if closures is None:
            return None
        own = np.flatnonzero((closures.customer == customer) & (closures.trucks & trucks).any(axis=1))
        first_barred = np.maximum(
            closures.shuts[own] - customers.service[customer] + 1, customers.earliest[customer]
        )
        taken = np.minimum(closures.opens[own], customers.latest[customer] + 1) - first_barred
        if taken.max(initial=0) <= 0:
            return None
        closure = self._rows.iloc[int(own[taken.argmax()])]
        hours = {"start": format_clock(closure["from"]), "end": format_clock(closure["until"])}
        reason = f" ({closure['reason']})" if closure["reason"] else ""
        return Obstacle(
            "closed",
            Phrase("closed from {start} to {end}", **hours),
            Phrase(
                "{place} is closed{trucks} from {start} to {end}{reason}, and no truck with room can deliver "
                "outside those hours. Agree another time, add a truck that it does not apply to, or correct "
                "the closures table.",
                place=closure["place"],
                trucks=Phrase(" to trucks tagged {tags}", tags=closure["trucks"])
                if closure["trucks"]
                else "",
                reason=reason,
                **hours,
            ),
        )
