"""Check trucks that are still out from the day before, and goods kept for later days."""

from collections.abc import Iterator

from schemas.day import Day
from schemas.i18n import Phrase
from schemas.plan import Plan
from tasks.audit.values import HALF_GRAM, rows, trip_name


def check_other_days(day: Day, plan: Plan) -> Iterator[Phrase]:
    gone = set(plan.commitments.departed_trips if plan.commitments else ())
    back_at = {truck.truck_id: truck.back_at for truck in rows(day.trucks_out)}
    for route in rows(plan.routes) if back_at else ():
        at_the_dock = route.departs_at if route.loads_at is None else route.loads_at
        if at_the_dock < back_at.get(route.truck_id, 0) and (route.truck_id, route.trip) not in gone:
            yield Phrase(
                "{trip} is loaded before the truck is back from the day before", trip=trip_name(route)
            )

    kept = plan.exceptions[plan.exceptions["cause"] == "kept_for_later"].groupby("product_id")["kg"].sum()
    for product in rows(plan.balance) if len(kept) else ():
        if (kg := kept.get(product.product_id, 0)) > product.leftover_kg + HALF_GRAM:
            yield Phrase(
                "{kg} kg of {product} is said to be kept for later, and less is left over",
                kg=kg,
                product=product.product_id,
            )
