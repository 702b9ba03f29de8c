"""Where one more stop would help."""

from schemas.clock import format_clock
from schemas.i18n import Phrase
from tasks.explain.obstacles import Obstacle
from tasks.wording import kg


def with_another_stop(obstacle: Obstacle, stops: int) -> Obstacle:
    """Add to an obstacle that a higher max_stops would help."""
    detail = Phrase(
        "{why} Another trip could bring more, if this customer's max_stops were {stops}.",
        why=obstacle.detail,
        stops=stops + 1,
    )
    return obstacle._replace(detail=detail)


def more_than_one_load(truck: str, capacity: int) -> Obstacle:
    return Obstacle(
        "capacity",
        Phrase("truck {truck} is full", truck=truck),
        Phrase(
            "Truck {truck} is full with this customer's goods alone ({capacity} kg). Add a larger truck, or "
            "let several trips share the order (max_stops).",
            truck=truck,
            capacity=kg(capacity),
        ),
    )


def already_left(truck: str, departs: int) -> Obstacle:
    return Obstacle(
        "window",
        Phrase("truck {truck} had already left", truck=truck),
        Phrase(
            "Truck {truck} left for this customer at {departs}, and it may have no further stop. Raise its "
            "max_stops and re-plan, or add the rest to the next order.",
            truck=truck,
            departs=format_clock(departs),
        ),
    )
