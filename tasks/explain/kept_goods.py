"""Which leftovers wait for which day's shortage."""

from collections import defaultdict

import numpy as np

from solver.problem import Ints
from tasks.solve import SolvedDay


def kept_for_later(solved: SolvedDay) -> dict[int, dict[str, Ints]]:
    """Return the grams kept on each pallet, by product and by the date that they are kept for.

    The shortage with the greatest saving gets the oldest goods that will do.
    """
    needs, left = solved.problem.later_needs, solved.left.grams.copy()
    if needs is None:
        return {}
    kept: defaultdict[int, dict[str, Ints]] = defaultdict(dict)
    oldest_first, dates = np.argsort(solved.life_left, kind="stable"), solved.day.coming_shortages["short_on"]
    for need in np.argsort(-needs.saving, kind="stable")[: (needs.saving > 0).sum()].tolist():
        product, date = int(needs.product[need]), dates.iat[need]
        fit = (solved.left.product == product) & (solved.life_left >= needs.life[need])
        offered, pack = (left * fit)[oldest_first], solved.problem.pack[product]
        taken = np.zeros_like(left)
        taken[oldest_first] = np.clip(
            needs.grams[need] // pack * pack - (offered.cumsum() - offered), 0, offered
        )
        if taken.any():
            kept[product][date] = kept[product].get(date, 0) + taken
            left -= taken
    return {product: dict(sorted(by_date.items())) for product, by_date in kept.items()}
