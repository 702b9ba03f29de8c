"""Driving a leg minute by minute."""

from schemas.clock import LAST_MINUTE
from schemas.day import Day
from schemas.lists import in_force
from tasks.audit.values import rows


class Traffic:
    """The day's driving speed in each minute."""

    def __init__(self, day: Day) -> None:
        self._speed_pct = {
            minute: row.speed_pct
            for row in rows(in_force(day.traffic, day.date))
            for minute in range(getattr(row, "from"), row.until)
        }

    def arrival(self, leaves: int, minutes: int) -> int:
        """Return when a leg that takes `minutes` at the usual speed ends."""
        if not self._speed_pct or minutes > 10 * LAST_MINUTE:
            return leaves + minutes
        to_go = 100.0 * minutes
        while to_go > 1e-6:
            to_go, leaves = to_go - self._speed_pct.get(leaves, 100), leaves + 1
        return leaves
