"""What a record of the day fixes for its later plans."""

from dataclasses import replace

import numpy as np

from schemas.actuals import Actuals
from schemas.day import Balance
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.inputs import PALLET_KEY
from schemas.plan import Commitments, Version
from solver.problem import GRAMS_PER_KG, Supply


def with_recorded_trips(fixed: Commitments, current: Version, at_the_dock: set[str]) -> Commitments:
    """Take each trip with a recorded stop, and its truck's earlier ones, to have left, due or not."""
    if current.actuals is None:
        return fixed
    routes, last = current.plan.routes, current.actuals.stops.groupby("truck_id")["trip"].max()
    recorded = routes[routes["trip"].astype(float) <= routes["truck_id"].map(last).astype(float)]
    departed = set(fixed.departed_trips)
    for truck, trip, departs_at in recorded[["truck_id", "trip", "departs_at"]].to_numpy().tolist():
        if truck in at_the_dock and departs_at < fixed.now and (truck, trip) not in departed:
            raise InputRefused(
                Phrase(
                    "What happened on trip {trip} of {truck} is recorded, so it counts as having left. If it "
                    "is still at the dock, record the day again without it.",
                    truck=truck,
                    trip=trip,
                )
            )
        departed.add((truck, trip))
    trips = zip(routes["truck_id"].tolist(), routes["trip"].tolist(), strict=True)
    return replace(fixed, departed_trips=tuple(trip for trip in trips if trip in departed))


def stock_to_plan(stock: Supply, balance: Balance, actuals: Actuals | None) -> Supply:
    """Leave out what customers kept beyond the plan. Returns wait for the next day."""
    if actuals is None:
        return stock
    change = balance.pallets[PALLET_KEY].merge(actuals.stock_changes, how="left")["kg"].fillna(0)
    taken = np.rint(change.clip(upper=0).to_numpy() * GRAMS_PER_KG).astype(np.int64)
    return stock._replace(grams=(stock.grams + taken).clip(min=0))
