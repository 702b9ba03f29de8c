"""Matching the pallets of one table with those of another."""

from collections import defaultdict

import pandas as pd

from schemas.inputs import PALLET_KEY
from tasks.names import id_key


def same_pallets(sought: pd.DataFrame, listed: pd.DataFrame) -> list[list[int]]:
    """For each sought row, the positions of the listed rows that may be it.

    Two suppliers may use one pallet id. A blank supplier may be any, unless a row agrees exactly.
    """
    suppliers = defaultdict(list)
    for position, (*goods, supplier) in enumerate(_keys(listed)):
        suppliers[tuple(goods)].append((position, supplier))
    found = []
    for *goods, supplier in _keys(sought):
        rows = suppliers[tuple(goods)]
        exact = [position for position, other in rows if other == supplier]
        found.append(exact or [position for position, other in rows if not other or not supplier])
    return found


def _keys(pallets: pd.DataFrame) -> list[tuple[str, ...]]:
    return list(zip(*(map(id_key, pallets[name].tolist()) for name in PALLET_KEY), strict=True))
