"""Read holds without the rest of the day, whose files may be missing or faulty."""

import datetime as dt
from pathlib import Path

import pandas as pd

from schemas.columns import frame
from schemas.inputs import HOLDS, PALLET_KEY
from schemas.settings import Settings
from schemas.site import Site
from tasks.ingest import read_tables
from tasks.validate.checks.pallets import use_our_product_ids
from tasks.validate.parsing.assemble import assemble, stack


def read_holds(
    site: Site, paths: list[Path], settings: Settings, products: pd.DataFrame | None = None
) -> tuple[pd.DataFrame, bool]:
    """Read every hold that can be read, each with its `file`, and say whether that is all of them.

    With `products`, a supplier's code for a product becomes the site's id.
    """
    if not paths:
        return frame(HOLDS).assign(file=""), True
    texts, unread = read_tables(site, dt.date.min, {"holds": paths}, settings)
    holds = assemble("holds", texts["holds"], settings, dt.date.min)
    if products is not None:
        known = stack("products", [])
        known.values = products
        use_our_product_ids(holds, known)
    rows = holds.values.fillna("").assign(file=holds.origins["file"])
    return rows[rows[PALLET_KEY].ne("").any(axis="columns")], not (unread["holds"] or holds.faults)
