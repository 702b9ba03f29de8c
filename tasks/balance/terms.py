"""Each order row's terms. The most specific source wins: the row, then the contracts, then the settings."""

import numpy as np
import pandas as pd

from schemas.day import Day
from schemas.settings import DEFAULT_PERCENTAGES

BOUNDS = ("min", "low", "high", "max")
STRICTEST_WINS = ("under_cost", "over_cost", "min_shelf_days", "priority")
"""Where rows for one customer and product add up."""


def inherited_terms(day: Day) -> pd.DataFrame:
    """Bounds are in each row's own unit."""
    orders, contracts = day.orders, day.contracts
    inherited = [*(f"{bound}_pct" for bound in BOUNDS), *STRICTEST_WINS]
    agreed = np.vstack(
        [contracts[inherited].to_numpy(float, na_value=np.nan), np.full(len(inherited), np.nan)]
    )
    keys = pd.Index(contracts["customer_id"] + "\0" + contracts["product_id"])
    sources = [
        *(
            np.array([given.get(name) for name in inherited], float)
            for given in (DEFAULT_PERCENTAGES, day.settings.terms.model_dump())
        ),
        *(
            agreed[keys.get_indexer(pd.Index(orders["customer_id"] + "\0" + product))]
            for product in ("", orders["product_id"])
        ),
    ]
    names, quantity = [*BOUNDS, *STRICTEST_WINS], orders["quantity"].to_numpy()[:, None]
    terms = np.full((len(orders), len(names)), np.nan)
    for source in sources:
        given = np.array(np.broadcast_to(source, terms.shape))
        given[:, : len(BOUNDS)] = quantity * given[:, : len(BOUNDS)] / 100
        terms = _overruled(terms, given)
    own = orders.reindex(columns=names).to_numpy(float)
    return pd.DataFrame(_overruled(terms, own), orders.index, names)


def _overruled(inherited: np.ndarray, given: np.ndarray) -> np.ndarray:
    terms = np.where(np.isnan(given), inherited, given)
    for below, above in (0, 1), (2, 3):
        # Where the two cross, the inherited bound gives way to the one just given.
        crossed = terms[:, below] > terms[:, above]
        meeting = np.where(np.isnan(given[:, below]), terms[:, above], given[:, below])
        terms[crossed, below] = terms[crossed, above] = meeting[crossed]
    return terms
