"""Quantities against the products' packs."""

import pandas as pd

from schemas.inputs import MOST_KG_A_ROW
from tasks.language import Phrase
from tasks.validate.table import Table

_HALF_A_GRAM = 0.0005


def check_pack_weights(products: Table) -> None:
    grams = products.values["pack_kg"] * 1000
    products.flag((grams - grams.round()).abs() > 1e-6, "pack_kg", "Round this to the gram: three decimals.")


def check_packs(table: Table, products: Table) -> None:
    """For orders and arrivals. An order in kg may be any weight, but a pallet holds whole packs."""
    weights = products.sound("product_id", "pack_kg").dropna(subset="product_id")
    pack_kg_of = weights.drop_duplicates("product_id").set_index("product_id")["pack_kg"]
    rows = table.sound("product_id", "quantity", "unit")
    quantity, pack_kg = rows["quantity"], rows["product_id"].map(pack_kg_of).astype(float)
    in_packs = rows["unit"] == "pack"

    table.flag(
        in_packs & rows["product_id"].isin(pack_kg_of.index) & pack_kg.isna(),
        "unit",
        Phrase("This product has no pack_kg. Give the quantity in kg, or add pack_kg in products."),
    )
    table.flag(
        in_packs & (_remainder(quantity, 1.0) > 1e-9),
        "quantity",
        Phrase("This is a fraction of a pack, and packs are never opened. Write a whole number of packs."),
    )
    table.flag(
        in_packs & (quantity * pack_kg > MOST_KG_A_ROW),
        "quantity",
        Phrase("These packs weigh more than {most} kg. Check the quantity and the unit.", most=MOST_KG_A_ROW),
    )
    if table.name == "arrivals":
        table.flag(
            ~in_packs & (_remainder(quantity, pack_kg) > _HALF_A_GRAM),
            "quantity",
            lambda position: Phrase(
                "This is not a whole number of {pack_kg} kg packs. Give the count of packs with unit pack, "
                "and the weighed amount in net_kg.",
                pack_kg=pack_kg.iat[position],
            ),
        )


def _remainder(amount: "pd.Series[float]", step: "pd.Series[float] | float") -> "pd.Series[float]":
    return (amount - (amount / step).round() * step).abs()
