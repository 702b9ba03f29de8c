"""Columns of tables as the solver's arrays."""

import numpy as np
import pandas as pd

from solver.problem import GRAMS_PER_KG, UNLIMITED, Floats, Ints


def positions(index: pd.Index, ids: pd.Series | pd.Index) -> Ints:
    """Return where each id stands in the index, or -1."""
    return np.asarray(index.get_indexer(ids if isinstance(ids, pd.Index) else pd.Index(ids)), np.int64)


def grams(kg: pd.Series) -> Ints:
    return np.rint(_exact_grams(kg)).astype(np.int64)


def grams_at_most(kg: pd.Series) -> Ints:
    return np.floor(_exact_grams(kg)).astype(np.int64)


def grams_at_least(kg: pd.Series) -> Ints:
    return np.ceil(_exact_grams(kg)).astype(np.int64)


def _exact_grams(kg: pd.Series) -> Floats:
    """Convert kg to grams without floating-point noise, which would put 120% of 4.1 kg under 4,920 g."""
    return np.minimum(floats(kg) * GRAMS_PER_KG, UNLIMITED).round(4)


def ints(column: pd.Series) -> Ints:
    return column.to_numpy(np.int64, copy=True)


def floats(column: pd.Series) -> Floats:
    return column.to_numpy(np.float64, copy=True)
