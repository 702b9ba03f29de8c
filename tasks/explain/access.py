"""Why a customer does not admit some trucks."""

from tasks.explain.hindrances import Hindrance
from tasks.language import Phrase
from tasks.solve import SolvedDay
from tasks.wording import kg


def not_admitted(solved: SolvedDay, customer: int) -> Hindrance:
    return Hindrance(
        "truck_size",
        Phrase("no small enough truck is free"),
        Phrase(
            "This customer admits trucks of up to {limit} kg, and none that small has the room and the time. "
            "Add a small truck, or check max_truck_kg.",
            limit=kg(solved.problem.customers.max_truck[customer]),
        ),
    )
