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
    """Add the leftovers and returns of the latest earlier plan, if the site carries goods over."""
    if earlier is None or not day.settings.dock.carry_over:
        return day
    left = _on_the_dock(earlier)
    left["arrives_at"] = _still_to_come(left, earlier.day, day)
    spelling = {id_key(product): product for product in day.products["product_id"]}
    left["product_id"] = left["product_id"].map(lambda product: spelling.get(id_key(product), product))
    listed_again = np.array([bool(rows) for rows in same_pallets(left, day.arrivals)], bool)
    kg = _countable_kg(left, day.products).mask(listed_again, 0)
    carried = _with_kg(left, kg, day.products)[kg > 0]

    arrivals = pd.concat([day.arrivals, carried], ignore_index=True).sort_values(PALLET_KEY)
    origins = dict(day.origins)
    if "arrivals" in origins:
        file = f"plans/{earlier.plan.date}/leftover.csv"
        source = pd.DataFrame({"file": file, "row": carried.index + FIRST_ROW})
        both = pd.concat([origins["arrivals"], source], ignore_index=True)
        origins["arrivals"] = both.loc[arrivals.index].reset_index(drop=True)
    dropped = left.assign(listed_again=listed_again, kg=(left["kg"] - kg).round(3)).query("kg > 0")
    return replace(
        day,
        arrivals=frame(ARRIVALS, arrivals),
        remarks=frame(EXCEPTIONS, [*day.remarks.to_dict("records"), *_remarks(day, earlier, dropped)]),
        carried_from=(earlier.plan.date, earlier.number),
        carried_changes=earlier.actuals.stock_digest if earlier.actuals else None,
        origins=origins,
    )


def _on_the_dock(earlier: Version) -> pd.DataFrame:
    """Return the plan's leftovers and their `kg`, with what came back and without what else was taken."""
    products, left = earlier.day.products, earlier.plan.leftover.reset_index(drop=True)
    changes = earlier.actuals.stock_changes if earlier.actuals else left[:0]
    if len(changes):
        emptied = earlier.day.arrivals.merge(changes[PALLET_KEY].merge(left[PALLET_KEY], how="left_anti"))
        left = pd.concat([left.assign(stayed=1), emptied.assign(stayed=0)], ignore_index=True)
    left["kg"] = (left["quantity"] * unit_kg(left, products)).round(3)
    if len(changes):
        change = left[PALLET_KEY].merge(changes, how="left")["kg"].fillna(0)
        left = _with_kg(left, (left["kg"] * left["stayed"] + change).round(3), products).query("kg > 0")
    return left


def _with_kg(pallets: pd.DataFrame, kg: pd.Series, products: pd.DataFrame) -> pd.DataFrame:
    """Give each pallet that weight, counted in packs if it was and its product still has them."""
    each = unit_kg(pallets, products)
    return pallets.assign(
        kg=kg,
        quantity=(kg / each).round().where(in_packs := each.notna() & (pallets["unit"] == "pack"), kg),
        unit=np.where(in_packs, "pack", "kg"),
        net_kg=(pallets["net_kg"] * (kg / pallets["kg"])).round(3),
    )


def _still_to_come(left: pd.DataFrame, earlier: Day, day: Day) -> pd.Series:
    """Return when each pallet arrives, on today's clock. Blank if it was ready by midnight."""
    arrives_at = left[PALLET_KEY].merge(earlier.arrivals, how="left", on=PALLET_KEY)["arrives_at"]
    arrives_at = arrives_at.set_axis(left.index) - DAY_MINUTES * (day.date - earlier.date).days
    return arrives_at.where(arrives_at + day.settings.dock.handling_minutes > 0)


def _countable_kg(left: pd.DataFrame, products: pd.DataFrame) -> pd.Series:
    """Return the kg of each leftover that makes whole packs of today's size. None of an unlisted product."""
    pack_kg = left["product_id"].map(products.set_index("product_id")["pack_kg"]).astype(float)
    whole = ((left["kg"] / pack_kg).round(6) // 1 * pack_kg).round(3)
    return whole.fillna(left["kg"]).where(left["product_id"].isin(products["product_id"]), 0)


def _remarks(day: Day, earlier: Version, dropped: pd.DataFrame) -> Iterator[ExceptionRow]:
    for pallet in dropped.to_dict("records"):
        if pallet["listed_again"]:
            kind, cause = "note", "listed_again"
            why = Phrase(
                "It is in today's arrivals too, and only that row is counted. If these are two pallets, give "
                "today's another id."
            )
        elif pallet["product_id"] in set(day.products["product_id"]):
            kind, cause = "bad_row", "invalid"
            why = Phrase(
                "That much of it makes no whole pack at today's pack_kg, and is set aside. Any more is "
                "carried over. To plan the old packs as they are, give the new size a product of its own."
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
