"""Supply against demand: what each customer may be given, and what there is to give."""

import numpy as np
import pandas as pd

from schemas.day import Balance, Day
from schemas.settings import DEFAULT_PERCENTAGES

LINE_KEY = ["customer_id", "product_id"]
BOUNDS = ("min", "low", "high", "max")
PRICES = ("under_cost", "over_cost")
# 3 × 0.1 / 0.1 is not quite 3 in floating point.
PACK_TOLERANCE = 1e-9


def balance(day: Day) -> Balance:
    pack_kg = day.products.set_index("product_id")["pack_kg"]
    lines = _lines(day, pack_kg)
    pallets = _pallets(day)
    return Balance(lines, pallets, _products(lines, pallets, pack_kg))


def unit_kg(table: pd.DataFrame, products: pd.DataFrame) -> pd.Series:
    """What one of each row's `quantity` weighs."""
    pack_kg = products.set_index("product_id")["pack_kg"]
    return table["product_id"].map(pack_kg).astype(float).where(table["unit"] == "pack", 1.0)


def _lines(day: Day, pack_kg: pd.Series) -> pd.DataFrame:
    orders = day.orders
    terms = _inherited_terms(day)
    weights = (
        terms[list(BOUNDS)].assign(ordered=orders["quantity"]).mul(unit_kg(orders, day.products), axis=0)
    )
    rows = pd.concat([orders[LINE_KEY], weights.add_suffix("_kg"), terms[list(PRICES)]], axis=1)
    how = {f"{name}_kg": "sum" for name in ("ordered", *BOUNDS)} | dict.fromkeys(PRICES, "max")
    lines = rows.groupby(LINE_KEY, as_index=False).agg(how)
    lines.insert(2, "pack_kg", lines["product_id"].map(pack_kg).astype(float))
    return _widened_to_packs(lines) if day.settings.terms.round_to_packs else lines


def _inherited_terms(day: Day) -> pd.DataFrame:
    """Each order row's bounds, in its own unit, and its prices. The most specific source wins."""
    orders, contracts = day.orders, day.contracts
    general = contracts[contracts["product_id"] == ""].drop(columns="product_id")
    sources = [
        pd.DataFrame(DEFAULT_PERCENTAGES, index=orders.index),
        pd.DataFrame(day.settings.terms.model_dump(exclude_none=True), index=orders.index),
        orders[["customer_id"]].merge(general, how="left").set_axis(orders.index),
        orders[LINE_KEY].merge(contracts, how="left").set_axis(orders.index),
    ]
    terms = pd.DataFrame(np.nan, index=orders.index, columns=[*BOUNDS, *PRICES])
    for source in sources:
        amounts = {b: orders["quantity"] * source[f"{b}_pct"] / 100 for b in BOUNDS if f"{b}_pct" in source}
        terms = _overruled(terms, source.assign(**amounts))
    return _overruled(terms, orders)


def _overruled(inherited: pd.DataFrame, source: pd.DataFrame) -> pd.DataFrame:
    given = source.reindex(columns=inherited.columns).astype(float)
    terms = given.fillna(inherited)
    for below, above in ("min", "low"), ("high", "max"):
        # Where the two cross, the inherited bound gives way to the one just given.
        crossed = terms[below] > terms[above]
        meeting = given[below].fillna(terms[above])
        terms[below] = terms[below].mask(crossed, meeting)
        terms[above] = terms[above].mask(crossed, meeting)
    return terms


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
    arrivals, dock = day.arrivals, day.settings.dock
    warm = arrivals["temperature_c"] > dock.max_temperature_c
    expired = (arrivals["best_before"] != "") & (arrivals["best_before"] < day.date.isoformat())
    held = np.select([warm, expired], ["temperature", "expired"], "")
    return arrivals.assign(
        kg=(arrivals["quantity"] * unit_kg(arrivals, day.products)).round(3),
        ready_at=arrivals["arrives_at"] + dock.handling_minutes,
        held=pd.Series(held, index=arrivals.index, dtype="str"),
    )


def _products(lines: pd.DataFrame, pallets: pd.DataFrame, pack_kg: pd.Series) -> pd.DataFrame:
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
    products.insert(0, "pack_kg", pack_kg.reindex(products.index))
    return products.rename_axis("product_id").reset_index()
