"""What a stop brings of each order line, lot by lot."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from tasks.report.records import Row, grouped


class Amount(NamedTuple):
    kg: float = 0
    packs: int | None = None
    """None for loose goods, and for nothing."""


class Drop(NamedTuple):
    """What one stop brings of one order line."""

    line: Row
    amount: Amount
    lots: dict[tuple[str, str], Amount]
    """By lot and best-before date."""

    @property
    def kg_on_other_trips(self) -> float:
        return round(float(self.line.delivered_kg) - self.amount.kg, 3)


def amount_of(picks: Sequence[Row]) -> Amount:
    return Amount(round(sum(pick.kg for pick in picks), 3), sum(pick.packs or 0 for pick in picks) or None)


def drops(lines: list[Row], picks: list[Row]) -> list[Drop]:
    """Match a stop's picks to the customer's order lines."""
    by_product = grouped(picks, "product_id")
    return [_drop(line, by_product[line.product_id]) for line in lines]


def order_numbers(orders: pd.DataFrame) -> defaultdict[str, dict[str, list[str]]]:
    """List the order ids by customer, then by product."""
    numbered = orders.loc[orders["order_id"] != "", ["customer_id", "product_id", "order_id"]]
    numbers: defaultdict[str, dict[str, list[str]]] = defaultdict(dict)
    for customer_id, product_id, order_id in numbered.drop_duplicates().to_numpy().tolist():
        numbers[customer_id].setdefault(product_id, []).append(order_id)
    return numbers


def _drop(line: Row, picks: list[Row]) -> Drop:
    by_lot = grouped(picks, "lot", "best_before")
    return Drop(line, amount_of(picks), {lot: amount_of(same) for lot, same in by_lot.items()})
