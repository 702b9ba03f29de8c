"""The one definition of money spent, apart from the penalties that a site sets to steer the plan."""

from collections.abc import Mapping

from schemas.i18n import Money, Phrase

SPENT_PARTS = ("fixed", "travel", "hours")
"""What the trucks cost."""
PENALTY_PARTS = ("early", "late", "under", "over", "change", "leftover")

Costs = Mapping[str, float]


def money_spent(costs: Costs) -> float:
    return round(float(sum(costs.get(part) or 0 for part in SPENT_PARTS)), 2)


def penalties(costs: Costs) -> float:
    return round(float(sum(costs.get(part) or 0 for part in PENALTY_PARTS)), 2)


def both_amounts(spent: float, penalty: float, currency: str) -> Phrase:
    """Say an amount of money spent, and of penalties."""
    return Phrase(
        "Money spent: {spent}. Penalties: {penalties}.",
        spent=Money(spent, currency),
        penalties=Money(penalty, currency),
    )


def both_differences(spent: float, penalty: float, currency: str) -> Phrase:
    """Say by how much money spent and penalties go up or down."""
    return Phrase(
        "Money spent: {spent}. Penalties: {penalties}.",
        spent=_difference(spent, currency),
        penalties=_difference(penalty, currency),
    )


def cost_differences(before: Costs, after: Costs) -> tuple[float, float]:
    """Give the rise in money spent, and in penalties."""
    return money_spent(after) - money_spent(before), penalties(after) - penalties(before)


def _difference(amount: float, currency: str) -> Phrase:
    size = Money(round(abs(amount), 2), currency)
    if not size.amount:
        return Phrase("the same")
    return Phrase("{amount} more", amount=size) if amount > 0 else Phrase("{amount} less", amount=size)
