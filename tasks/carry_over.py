"""Goods left on the dock by one plan join the arrivals of the next."""

from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.columns import frame
from schemas.day import Day
from schemas.inputs import ARRIVALS
from schemas.outputs import EXCEPTIONS
from schemas.plan import Version
from tasks.language import Phrase

PALLET_KEY = ["pallet_id", "product_id", "lot"]
FIRST_ROW = 2


def with_leftovers(day: Day, earlier: Version | None) -> Day:
    """Add the leftovers of the latest earlier plan, if the site carries goods over."""
    if earlier is None or not day.settings.dock.carry_over:
        return day
    left = earlier.plan.leftover.reset_index(drop=True)
    spelling = {product.casefold(): product for product in day.products["product_id"]}
    left["product_id"] = [spelling.get(product.casefold(), product) for product in left["product_id"]]
    unusable = ~_fits_products(left, day.products)
    listed_again = _keys(left).isin(_keys(day.arrivals)) & ~unusable
    remarks = [
        *_remarks(day, earlier, left[unusable], "bad_row"),
        *_remarks(day, earlier, left[listed_again], "note"),
    ]
    carried = left[~unusable & ~listed_again]

    arrivals = pd.concat([day.arrivals, carried], ignore_index=True).sort_values(PALLET_KEY)
    origins = dict(day.origins)
    if "arrivals" in origins:
        file = f"plans/{earlier.plan.date}/leftover.csv"
        source = pd.DataFrame({"file": file, "row": carried.index + FIRST_ROW})
        both = pd.concat([origins["arrivals"], source], ignore_index=True)
        origins["arrivals"] = both.loc[arrivals.index].reset_index(drop=True)
    return replace(
        day,
        arrivals=frame(ARRIVALS, arrivals),
        remarks=frame(EXCEPTIONS, [*day.remarks.to_dict("records"), *remarks]),
        carried_from=(earlier.plan.date, earlier.number),
        origins=origins,
    )


def _keys(pallets: pd.DataFrame) -> pd.Index:
    return pd.MultiIndex.from_arrays([pallets[name].astype("str").str.casefold() for name in PALLET_KEY])


def _fits_products(left: pd.DataFrame, products: pd.DataFrame) -> pd.Series:
    """Products may have been removed or repacked since the goods were left."""
    pack_kg = left["product_id"].map(products.set_index("product_id")["pack_kg"]).astype(float)
    packs = left["quantity"] / pack_kg
    whole = pack_kg.isna() | np.isclose(packs, packs.round(), rtol=0, atol=1e-6)
    return left["product_id"].isin(products["product_id"]) & whole.where(
        left["unit"] == "kg", pack_kg.notna()
    )


def _remarks(day: Day, earlier: Version, dropped: pd.DataFrame, kind: str) -> list[dict[str, object]]:
    pack_kg = earlier.day.products.set_index("product_id")["pack_kg"]
    remarks: list[dict[str, object]] = []
    for row, pallet in zip(dropped.index, dropped.to_dict("records"), strict=True):
        then = earlier.plan.leftover["product_id"].iloc[row]
        kg = round(pallet["quantity"] * (pack_kg[then] if pallet["unit"] == "pack" else 1), 3)
        facts = {
            "pallet": pallet["pallet_id"],
            "product": pallet["product_id"],
            "kg": kg,
            "date": earlier.plan.date,
        }
        if kind == "note":
            cause = "listed_again"
            message = Phrase(
                "Pallet {pallet} was left with {kg} kg of {product} on {date} and is in today's arrivals "
                "too. Only today's row is counted. If these are two pallets, give today's another id.",
                **facts,
            )
        else:
            cause = "invalid"
            message = Phrase(
                "Pallet {pallet} was left with {kg} kg of {product} on {date}, but that product is no longer "
                "listed, or is packed differently. It was not carried over. Restore the product, or list the "
                "pallet in today's arrivals.",
                **facts,
            )
        ids = {name: pallet[name] for name in ("product_id", "pallet_id")}
        text = message.render(day.settings.dock.language)
        remarks.append({"kind": kind, "cause": cause, **ids, "kg": kg, "message": text})
    return remarks
