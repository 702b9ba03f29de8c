"""Step 3, the balance: compare supply with demand, before any truck is considered."""

from tasks.balance.carry_over import with_leftovers
from tasks.balance.holds import DO_NOT_DELIVER, MARKED_PICK, is_on_hold, with_idle_holds_noted
from tasks.balance.pallet_identity import same_pallets
from tasks.balance.step import LINE_KEY, balance, unit_kg

__all__ = [
    "DO_NOT_DELIVER",
    "LINE_KEY",
    "MARKED_PICK",
    "balance",
    "is_on_hold",
    "same_pallets",
    "unit_kg",
    "with_idle_holds_noted",
    "with_leftovers",
]
