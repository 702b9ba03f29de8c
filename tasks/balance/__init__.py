"""Step 3, the balance: compare supply with demand, before any truck is considered."""

from tasks.balance.carry_over import with_leftovers
from tasks.balance.pallet_identity import same_pallets
from tasks.balance.step import LINE_KEY, balance, unit_kg

__all__ = ["LINE_KEY", "balance", "same_pallets", "unit_kg", "with_leftovers"]
