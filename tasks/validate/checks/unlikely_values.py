"""Notes on values that are valid, but unlikely to be meant."""

from collections.abc import Iterator

import pandas as pd

from schemas.day import DOCK
from schemas.i18n import Phrase
from schemas.settings import Settings
from tasks.faults import some_of

_LEAST_LIKELY_CAPACITY_KG = 30


def unlikely_values(
    tables: dict[str, pd.DataFrame], ordering: pd.DataFrame, settings: Settings
) -> Iterator[Phrase]:
    """Note tiny capacities, orders of 0, repeated order rows and customers that no road reaches.

    `ordering` are the customers who have orders.
    """
    for table, column in (tables["trucks"], "capacity_kg"), (ordering, "max_truck_kg"):
        tiny = table[table[column] < _LEAST_LIKELY_CAPACITY_KG]
        if len(tiny):
            yield Phrase(
                "{column} is only {kg} kg for {ids}. If that is tonnes, write it in kg.",
                column=column,
                kg=tiny[column].max(),
                ids=some_of(tiny.iloc[:, 0].tolist()),
            )
    orders = tables["orders"]
    if nothing := set(orders["customer_id"][(orders["quantity"] == 0) & ~(orders["max"] > 0)]):
        yield Phrase("There are orders of 0 for {ids}. Check the quantities.", ids=some_of(nothing))
    numbered = orders[orders["order_id"] != ""]
    if twice := set(numbered["order_id"][numbered.duplicated()]):
        yield Phrase("These orders have the same row twice, and both count: {ids}.", ids=some_of(twice))
    if cut_off := _unreached(ordering, tables["travel"], settings):
        yield Phrase(
            "No road reaches {ids}, whose orders cannot be delivered. Add legs to travel, or coordinates.",
            ids=some_of(cut_off),
        )


def _unreached(ordering: pd.DataFrame, travel: pd.DataFrame, settings: Settings) -> set[str]:
    """Return the customers that no road reaches. A truck passes only through customers that it serves."""
    located = set(ordering["customer_id"][ordering["lat"].notna()])
    located |= {DOCK} if settings.dock.lat is not None else set()
    waiting, reached = set(ordering["customer_id"]), {DOCK}
    while reached and waiting:
        estimated = located if reached & located and settings.travel.cost_per_km is not None else set()
        reached = waiting & {*estimated, *travel["to_id"][travel["from_id"].isin(reached)].unique()}
        waiting -= reached
    return waiting
