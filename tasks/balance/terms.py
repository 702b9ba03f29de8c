"""Each order row's terms. The most specific source wins: the row, then the contracts, then the settings."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from schemas.day import Day
from schemas.settings import DEFAULT_PERCENTAGES

BOUNDS = ("min", "low", "high", "max")
STRICTEST_WINS = ("under_cost", "over_cost", "min_shelf_days", "priority")
"""Where rows for one customer and product add up."""


def inherited_terms(day: Day) -> pd.DataFrame:
    """Return each order row's bounds, costs, shelf days and priority. Bounds are in the row's own unit."""
    orders, contracts = day.orders, day.contracts
    inherited = [*(f"{bound}_pct" for bound in BOUNDS), *STRICTEST_WINS]
    names, quantity = [*BOUNDS, *STRICTEST_WINS], orders["quantity"].to_numpy()
    sources: list[Mapping[str, Any]] = [DEFAULT_PERCENTAGES, day.settings.terms.model_dump()]
    if not contracts.empty:
        keys = pd.Index(contracts["customer_id"] + "\0" + contracts["product_id"])
        agreed = {
            name: np.append(contracts[name].to_numpy(float, na_value=np.nan), np.nan) for name in inherited
        }
        for product in "", orders["product_id"]:
            rows = keys.get_indexer(pd.Index(orders["customer_id"] + "\0" + product))
            sources.append({name: column[rows] for name, column in agreed.items()})
    terms = {name: np.full(len(orders), np.nan) for name in names}
    for source in sources:
        given = {name: np.asarray(source.get(key), float) for name, key in zip(names, inherited, strict=True)}
        terms = _overridden(terms, given | {bound: quantity * given[bound] / 100 for bound in BOUNDS})
    own = dict(zip(names, orders.reindex(columns=names).to_numpy(float).T, strict=True))
    return pd.DataFrame(_overridden(terms, own), orders.index)


def _overridden(inherited: dict[str, np.ndarray], given: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    terms = {name: np.where(np.isnan(given[name]), column, given[name]) for name, column in inherited.items()}
    for below, above in ("min", "low"), ("high", "max"):
        # Where the two cross, the inherited bound gives way to the one just given.
        crossed = terms[below] > terms[above]
        meeting = np.where(np.isnan(given[below]), terms[above], given[below])
        terms[below][crossed] = terms[above][crossed] = meeting[crossed]
    return terms
