"""Each product's surplus or shortage, and the customers who took it."""

from dataclasses import dataclass

from schemas.plan import Plan
from tasks.report.records import Row, grouped, rows


@dataclass(frozen=True)
class Product:
    """A product's balance, and the order lines that absorb its surplus or shortage."""

    balance: Row
    takers: list[Row]
    """Order lines that get more or less than they ordered, the largest difference first.

    Each also has `truck_ids`: the trucks that bring it, or else the one that calls without it.
    """

    @property
    def gap_kg(self) -> float:
        return float(self.balance.surplus_kg - self.balance.shortage_kg)


def products(plan: Plan) -> list[Product]:
    """List the products, from the deepest shortage to the largest surplus."""
    lines = plan.dispatch.assign(
        gap_kg=(plan.dispatch["delivered_kg"] - plan.dispatch["ordered_kg"]).round(3)
    )
    differing = lines[lines["gap_kg"] != 0].sort_values("gap_kg", key=abs, ascending=False, kind="stable")
    takers = grouped(rows(differing), "product_id")
    picks = grouped(rows(plan.loads), "customer_id")
    for product_id, own in takers.items():
        for line in own:
            bringing = {pick.truck_id for pick in picks[line.customer_id] if pick.product_id == product_id}
            line.truck_ids = sorted(bringing or {line.truck_id} - {""})
    found = [Product(balance, takers[balance.product_id]) for balance in rows(plan.balance)]
    return sorted(found, key=lambda product: product.gap_kg)
