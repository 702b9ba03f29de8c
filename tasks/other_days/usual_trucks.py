"""The truck that each customer is used to."""

from collections import Counter, defaultdict

import pandas as pd

from schemas.columns import frame
from schemas.day import Day
from schemas.other_days import USUAL_TRUCKS
from tasks.other_days.earlier_plans import EarlierPlans

HABIT_PLANS = 7


def usual_trucks(day: Day, earlier: EarlierPlans) -> pd.DataFrame:
    """Return for today's customers the truck that called in most of the last plans. The latest wins a tie."""
    calls: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for plan in reversed(earlier.plans(earlier.dates_before(day.date)[-HABIT_PLANS:])):
        for customer, truck in dict.fromkeys(_calls(plan.stops)):
            calls[customer][truck] += 1
    rows = [
        {"customer_id": customer, "truck_id": calls[customer].most_common(1)[0][0]}
        for customer in sorted(calls.keys() & set(day.orders["customer_id"]))
    ]
    return frame(USUAL_TRUCKS, rows)


def kept_their_truck(usual: pd.DataFrame, stops: pd.DataFrame) -> tuple[int, int]:
    """Count the customers served by their usual truck, and all those served who have a usual truck."""
    served = set(usual["customer_id"]) & set(stops["customer_id"])
    return len(set(_calls(usual)) & set(_calls(stops))), len(served)


def _calls(table: pd.DataFrame) -> list[tuple[str, str]]:
    return list(zip(table["customer_id"].tolist(), table["truck_id"].tolist(), strict=True))
