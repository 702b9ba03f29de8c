"""Why a customer does not admit some trucks."""

import numpy as np
from numpy.typing import NDArray

from schemas.i18n import Phrase
from tasks.explain.obstacles import Obstacle
from tasks.solve import SolvedDay
from tasks.wording import kg


def not_admitted(solved: SolvedDay, customer: int, trucks: NDArray[np.bool_]) -> Obstacle:
    """Say whether tags or size keep away these trucks, which could have helped."""
    problem, limit = solved.problem, solved.problem.customers.max_truck[customer]
    if (trucks & (problem.trucks.capacity <= limit)).any():
        return Obstacle(
            "tags",
            Phrase("no suitable truck is free"),
            Phrase(
                "This customer needs a truck with the tags {tags}, and none of those has the room and the "
                "time. Add such a truck, or check needs_tags and the trucks' tags.",
                tags=solved.customers["needs_tags"].iat[customer],
            ),
        )
    return Obstacle(
        "truck_size",
        Phrase("no small enough truck is free"),
        Phrase(
            "This customer admits trucks of up to {limit} kg, and none that small has the room and the time. "
            "Add a small truck, or check max_truck_kg.",
            limit=kg(limit),
        ),
    )
