"""Supply against demand: what each customer may be given, and what there is to give."""

import numpy as np
import pandas as pd

from schemas.day import Balance, Day
from tasks.balance.holds import held_pallets
from tasks.balance.terms import BOUNDS, STRICTEST_WINS, inherited_terms

LINE_KEY = ["customer_id", "product_id"]
# 3 × 0.1 / 0.1 is not quite 3 in floating point.
PACK_TOLERANCE = 1e-9


def balance(day: Day) -> Balance:
    """Work out a day's order lines, its pallets, and each product's surplus or shortage."""
    master = day.products.set_index("product_id")
    lines = _lines(day, master["pack_kg"])
    pallets = _pallets(day)
    return Balance(lines, pallets, _products(lines, pallets, master))


def unit_kg(table: pd.DataFrame, products: pd.DataFrame) -> pd.Series:
    """Return the kg that one of each row's `quantity` weighs."""
    pack_kg = products.set_index("product_id")["pack_kg"]
    return table["product_id"].map(pack_kg).astype(float).where(table["unit"] == "pack", 1.0)


def _lines(day: Day, pack_kg: pd.Series) -> pd.DataFrame:
    orders = day.orders
    terms = inherited_terms(day)
    weights = (
        terms[list(BOUNDS)].assign(ordered=orders["quantity"]).mul(unit_kg(orders, day.products), axis=0)
    )
    rows = pd.concat([orders[LINE_KEY], weights.add_suffix("_kg"), terms[list(STRICTEST_WINS)]], axis=1)
    how = {f"{name}_kg": "sum" for name in ("ordered", *BOUNDS)} | dict.fromkeys(STRICTEST_WINS, "max")
    lines = rows.groupby(LINE_KEY, as_index=False).agg(how)
    lines.insert(2, "pack_kg", lines["product_id"].map(pack_kg).astype(float))
    lines["priority"], lines["pinned_kg"] = lines["priority"].fillna(0), _pinned_kg(day, lines)
    return _widened_to_packs(lines) if day.settings.terms.round_to_packs else lines


def _pinned_kg(day: Day, lines: pd.DataFrame) -> "pd.Series[float]":
    pins = day.pins[day.pins["quantity"].notna()]
    if pins.empty:
        return pd.Series(np.nan, lines.index)
    pinned = pins[LINE_KEY].assign(kg=(pins["quantity"] * unit_kg(pins, day.products)).round(3))
    return lines[LINE_KEY].merge(pinned, how="left")["kg"]


def _widened_to_packs(lines: pd.DataFrame) -> pd.DataFrame:
    pack = lines["pack_kg"]
    fewest = np.ceil(lines["min_kg"] / pack - PACK_TOLERANCE)
    most = np.floor(lines["max_kg"] / pack + PACK_TOLERANCE)
    holds_no_pack = fewest > most
    return lines.assign(
        min_kg=lines["min_kg"].mask(holds_no_pack, most * pack),
        max_kg=lines["max_kg"].mask(holds_no_pack, fewest * pack),
    )


def _pallets(day: Day) -> pd.DataFrame:
    arrivals = day.arrivals
    return arrivals.assign(
        kg=(arrivals["quantity"] * unit_kg(arrivals, day.products)).round(3),
        ready_at=arrivals["arrives_at"] + day.settings.dock.handling_minutes,
    ).join(held_pallets(day))


def _products(lines: pd.DataFrame, pallets: pd.DataFrame, master: pd.DataFrame) -> pd.DataFrame:
    totals = {
        "received_kg": pallets.groupby("product_id")["kg"].sum(),
        "held_kg": pallets[pallets["held"] != ""].groupby("product_id")["kg"].sum(),
        "ordered_kg": lines.groupby("product_id")["ordered_kg"].sum(),
    }
    products = pd.DataFrame(totals).fillna(0.0).sort_index()
    spare = products["received_kg"] - products["held_kg"] - products["ordered_kg"]
    products = products.assign(surplus_kg=spare.clip(lower=0), shortage_kg=(-spare).clip(lower=0))
    # Adding zero turns -0.0 into 0.0.
    products = products.round(3) + 0.0
    products.insert(0, "pack_kg", master["pack_kg"].reindex(products.index))
    products["volume_per_kg"] = (master["pack_volume"] / master["pack_kg"].fillna(1)).reindex(products.index)
    return products.rename_axis("product_id").reset_index()
