"""Carry-over: the goods left on the dock by one plan join the arrivals of the next."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.clock import DAY_MINUTES
from schemas.columns import frame
from schemas.day import Day
from schemas.i18n import Phrase
from schemas.inputs import ARRIVALS, PALLET_KEY
from schemas.outputs import EXCEPTIONS
from schemas.plan import Version
from tasks.balance.pallet_identity import same_pallets
from tasks.balance.step import unit_kg
from tasks.names import id_key
from tasks.wording import ExceptionRow, exception

FIRST_ROW = 2


def with_leftovers(day: Day, earlier: Version | None) -> Day:
    """Add the leftovers of the latest earlier plan, if the site carries goods over."""
    if earlier is None or not day.settings.dock.carry_over:
        return day
    left = earlier.plan.leftover.reset_index(drop=True)
    left["arrives_at"] = _still_to_come(left, earlier.day, day)
    left["kg"] = (left["quantity"] * unit_kg(left, earlier.day.products)).round(3)
    spelling = {id_key(product): product for product in day.products["product_id"]}
    left["product_id"] = left["product_id"].map(lambda product: spelling.get(id_key(product), product))
    fits = _fits_products(left, day.products)
    listed_again = np.array([bool(rows) for rows in same_pallets(left, day.arrivals)], bool)
    carried = left[fits & ~listed_again]

    arrivals = pd.concat([day.arrivals, carried], ignore_index=True).sort_values(PALLET_KEY)
    origins = dict(day.origins)
    if "arrivals" in origins:
        file = f"plans/{earlier.plan.date}/leftover.csv"
        source = pd.DataFrame({"file": file, "row": carried.index + FIRST_ROW})
        both = pd.concat([origins["arrivals"], source], ignore_index=True)
        origins["arrivals"] = both.loc[arrivals.index].reset_index(drop=True)
    remarks = _remarks(day, earlier, left.assign(listed_again=listed_again).drop(carried.index))
    return replace(
        day,
        arrivals=frame(ARRIVALS, arrivals),
        remarks=frame(EXCEPTIONS, [*day.remarks.to_dict("records"), *remarks]),
        carried_from=(earlier.plan.date, earlier.number),
        origins=origins,
    )


def _still_to_come(left: pd.DataFrame, earlier: Day, day: Day) -> pd.Series:
    """Return when each pallet arrives, on today's clock. Blank if it was ready by midnight."""
    arrives_at = left[PALLET_KEY].merge(earlier.arrivals, how="left", on=PALLET_KEY)["arrives_at"]
    arrives_at -= DAY_MINUTES * (day.date - earlier.date).days
    return arrives_at.where(arrives_at + day.settings.dock.handling_minutes > 0)


def _fits_products(left: pd.DataFrame, products: pd.DataFrame) -> pd.Series:
    """Mark the leftovers whose product is still listed, and is still packed so that they can be counted."""
    pack_kg = left["product_id"].map(products.set_index("product_id")["pack_kg"]).astype(float)
    packs = left["quantity"] / pack_kg
    whole = pack_kg.isna() | np.isclose(packs, packs.round(), rtol=0, atol=1e-6)
    countable = whole.where(left["unit"] == "kg", pack_kg.notna())
    return left["product_id"].isin(products["product_id"]) & countable


def _remarks(day: Day, earlier: Version, dropped: pd.DataFrame) -> Iterator[ExceptionRow]:
    for pallet in dropped.to_dict("records"):
        if pallet["listed_again"]:
            kind, cause = "note", "listed_again"
            why = Phrase(
                "It is in today's arrivals too, and only that row is counted. If these are two pallets, give "
                "today's another id."
            )
        else:
            kind, cause = "bad_row", "invalid"
            why = Phrase(
                "It was not carried over, because the product is no longer listed or is packed differently. "
                "Restore the product, or list the pallet in today's arrivals."
            )
        message = Phrase(
            "Pallet {pallet} was left with {kg} kg of {product} on {date}. {why}",
            pallet=pallet["pallet_id"],
            kg=pallet["kg"],
            product=pallet["product_id"],
            date=earlier.plan.date,
            why=why,
        )
        columns = {name: pallet[name] for name in ("product_id", "pallet_id", "kg")}
        yield exception(kind, cause, message, day.settings.dock.language, **columns)
