"""Step 3: supply against demand, before any truck is considered."""

from tasks.balance.carry_over import with_leftovers
from tasks.balance.step import LINE_KEY, PALLET_KEY, balance

__all__ = ["LINE_KEY", "PALLET_KEY", "balance", "with_leftovers"]
