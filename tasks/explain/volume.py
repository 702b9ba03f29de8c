"""Trucks that are full before they are heavy, and loads that weigh more than their packs should."""

from collections.abc import Iterator

import numpy as np

from schemas.i18n import Phrase
from solver.problem import GRAMS_PER_KG
from tasks.explain.obstacles import Obstacle
from tasks.solve import SolvedDay
from tasks.wording import ExceptionRow, about_kg, exception, kg

# The weight is an estimate, so a smaller excess is noise.
LEAST_EXCESS_GRAMS = 100


def truck_too_full(truck: str, volume: float, capacity: float) -> Obstacle:
    return Obstacle(
        "volume",
        Phrase("truck {truck} is full by volume", truck=truck),
        Phrase(
            "Truck {truck} is full by volume, with {volume} of {capacity}. Add a roomier truck, or allow one "
            "another trip (max_trips).",
            truck=truck,
            volume=volume,
            capacity=capacity,
        ),
    )


def fleet_too_full() -> Obstacle:
    return Obstacle(
        "volume",
        Phrase("no truck has the volume"),
        Phrase(
            "The trucks that could take the weight lack the volume. Add a roomier truck, allow one another "
            "trip (max_trips), or check pack_volume and capacity_volume."
        ),
    )


def overweight_rows(solved: SolvedDay) -> Iterator[ExceptionRow]:
    """Note each trip whose weighed load is above its truck's capacity.

    Packs are planned at `pack_kg`. A pick is taken to have its share of its pallet's weighed amount.
    """
    pallets, picks = solved.balance.pallets, solved.picks
    scale = (pallets["net_kg"] / pallets["kg"]).fillna(1).to_numpy()
    weighed = np.bincount([pick.trip for pick in picks], [pick.grams * scale[pick.pallet] for pick in picks])
    trucks = [trip.truck for trip in solved.trips]
    for index, (truck, grams) in enumerate(zip(trucks, weighed.round().tolist(), strict=True)):
        if grams >= (capacity := solved.problem.trucks.capacity[truck]) + LEAST_EXCESS_GRAMS:
            message = Phrase(
                "By net_kg, {truck} trip {trip} weighs about {weighed} kg, which is {over} kg above its "
                "capacity. Check its weight before it leaves, or lower its capacity_kg and plan again.",
                truck=solved.truck_ids[truck],
                trip=index - trucks.index(truck) + 1,
                weighed=round(grams / GRAMS_PER_KG, 1),
                over=about_kg(grams - capacity),
            )
            yield exception(
                "note", "overweight", message, solved.day.settings.dock.language, kg=kg(grams - capacity)
            )
