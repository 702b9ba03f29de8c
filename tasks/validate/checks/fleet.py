"""Notes on tags and volumes that one table has and another lacks."""

from collections.abc import Iterator

import pandas as pd

from schemas.i18n import Phrase
from schemas.lists import truck_tags, words
from tasks.faults import some_of


def unmatched_tags(trucks: pd.DataFrame, closures: pd.DataFrame, ordering: pd.DataFrame) -> Iterator[Phrase]:
    """Note the tags that closures or customers name and no truck has.

    `ordering` are the customers who have orders.
    """
    fleet = list(map(truck_tags, trucks["truck_id"], trucks["tags"]))
    named = {tag for cell in closures["trucks"].unique() for tag in words(cell)}
    if unknown := named.difference(*fleet):
        yield Phrase(
            "closures names tags that no truck has, and that so bar none: {tags}. Correct them, or add them "
            "to tags in trucks.",
            tags=some_of(unknown),
        )
    needs = {cell: words(cell) for cell in ordering["needs_tags"].unique()}
    unmet = [cell for cell, tags in needs.items() if tags and not any(tags <= own for own in fleet)]
    if unmet:
        yield Phrase(
            "No truck has all the needs_tags of {ids}, whose orders cannot be delivered. Correct them, or "
            "add them to tags in trucks.",
            ids=some_of(ordering["customer_id"][ordering["needs_tags"].isin(unmet)].tolist()),
        )


def unmatched_volumes(trucks: pd.DataFrame, products: pd.DataFrame, orders: pd.DataFrame) -> Iterator[Phrase]:
    """Note the products with no volume where trucks have a volume limit, and the other way round."""
    ordered = products[products["product_id"].isin(orders["product_id"].unique())]
    has_volume, has_limit = ordered["pack_volume"] > 0, trucks["capacity_volume"].notna()
    if has_limit.any() and not has_volume.all():
        yield Phrase(
            "Trucks have a capacity_volume, but these products have no pack_volume and so take no room: "
            "{ids}.",
            ids=some_of(ordered["product_id"][~has_volume].tolist()),
        )
    if has_volume.any() and not has_limit.all():
        yield Phrase(
            "Products have a pack_volume, but these trucks have no capacity_volume and are loaded by weight "
            "alone: {ids}.",
            ids=some_of(trucks["truck_id"][~has_limit].tolist()),
        )
