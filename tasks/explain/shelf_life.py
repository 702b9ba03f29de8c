"""Goods that are there, but would not keep long enough."""

import datetime as dt

from schemas.i18n import Phrase
from tasks.explain.obstacles import Obstacle
from tasks.solve import SolvedDay


def not_fresh_enough(solved: SolvedDay, line: int) -> Obstacle:
    """Blame the customer's minimum shelf life."""
    days = int(solved.balance.lines["min_shelf_days"].iat[line])
    return Obstacle(
        "shelf_life",
        Phrase("the goods to spare do not keep for {days} days", days=days),
        Phrase(
            "This customer takes only goods that keep until {date} ({days} days), and those to spare expire "
            "sooner. Find a fresher lot, or agree a shorter min_shelf_days.",
            date=solved.day.date + dt.timedelta(days),
            days=days,
        ),
    )
