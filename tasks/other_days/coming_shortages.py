"""What goods that stay tonight would be worth to the coming days, trucks aside.

Each coming day's demand is a list of steps, in the order in which its own plan would fill them. Going back
from the last, a day's own goods take the first steps, and those still open are what the day before can fill.
Past the shortages a step saves nothing, and then costs money: as a surplus, or as further nights on the dock.
"""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import pandas as pd

from schemas.columns import finished, frame
from schemas.day import Balance, Day
from schemas.other_days import COMING_SHORTAGES
from tasks.balance import balance


class _Step(NamedTuple):
    """An amount of one day's demand for a product, with what each kg of it saves."""

    rank: float
    """The line's priority while it is below its minimum."""
    saving: float
    kg: float
    short_on: dt.date
    shelf_days: int


_ABOVE_MINIMUM = -1


def coming_shortages(day: Day, later: Sequence[Day]) -> pd.DataFrame:
    """Return what each kg kept tonight would save on the `later` days, which are in date order."""
    usable, rows = _usable(balance(day)), []
    if later:
        open_steps = {product: [_Step(_ABOVE_MINIMUM, 0, math.inf, later[-1].date, 0)] for product in usable}
        for coming in reversed(later):
            open_steps = _open_steps_before(coming, open_steps)
        rows = [
            _row(day, product, step)
            for product, kg in usable.items()
            for step in _steps_filled_by(open_steps[product], kg)
        ]
    alike = frame(COMING_SHORTAGES, rows).groupby(
        ["product_id", "saving", "short_on", "good_until"], sort=False, as_index=False
    )
    return finished(COMING_SHORTAGES, alike.sum())


def _usable(goods: Balance) -> dict[Any, float]:
    return goods.pallets[goods.pallets["held"] == ""].groupby("product_id")["kg"].sum().to_dict()


def _row(day: Day, product: str, step: _Step) -> dict[str, object]:
    saving = round(step.saving, 2) + 0.0
    is_shortage = saving > 0
    good_until = step.short_on + dt.timedelta(step.shelf_days) if is_shortage else day.date
    return {
        "product_id": product,
        "short_on": step.short_on.isoformat() if is_shortage else "",
        "good_until": good_until.isoformat(),
        "kg": step.kg,
        "saving": saving,
    }


def _open_steps_before(day: Day, afterwards: dict[str, list[_Step]]) -> dict[str, list[_Step]]:
    goods, terms = balance(day), day.settings.terms
    usable, night = _usable(goods), terms.leftover_cost or 0
    steps = {
        product: [step._replace(rank=_ABOVE_MINIMUM, saving=step.saving - night) for step in passed_on]
        for product, passed_on in afterwards.items()
    }
    for line in goods.lines[goods.lines["product_id"].isin(steps)].to_dict("records"):
        steps[line["product_id"]] += _steps(line, day.date, terms.change_cost)
    return {product: list(_unfilled_steps(own, usable.get(product, 0))) for product, own in steps.items()}


def _steps(line: dict[Any, Any], date: dt.date, change_cost: float) -> Iterator[_Step]:
    """Split an order line into steps of whole packs, from nothing up to its maximum."""
    pack = 0.001 if math.isnan(line["pack_kg"]) else line["pack_kg"]

    def cost(kg: float) -> float:
        under, over = max(line["low_kg"] - kg, 0), max(kg - line["high_kg"], 0)
        return float(
            under * line["under_cost"] + over * line["over_cost"] + abs(kg - line["ordered_kg"]) * change_cost
        )

    bounds = [round(line[f"{name}_kg"] / pack, 6) for name in ("min", "low", "ordered", "high", "max")]
    bends = {
        min(whole(bound), math.floor(bounds[-1])) for bound in bounds for whole in (math.floor, math.ceil)
    }
    for start, end in pairwise(sorted({0, *bends})):
        kg = (end - start) * pack
        rank = line["priority"] if start < bounds[0] else _ABOVE_MINIMUM
        yield _Step(rank, (cost(start * pack) - cost(end * pack)) / kg, kg, date, line["min_shelf_days"])


def _unfilled_steps(steps: list[_Step], supply: float) -> Iterator[_Step]:
    """Yield the steps that the supply does not fill.

    A step counts for no more than those before it, since goods reach it only through them.
    """
    saving = math.inf
    for step in sorted(steps, key=lambda step: (-step.rank, -step.saving)):
        if (kg := round(step.kg - supply, 3)) > 0:
            saving = min(saving, step.saving)
            yield step._replace(kg=kg, saving=saving)
        supply = max(supply - step.kg, 0)


def _steps_filled_by(steps: list[_Step], kg: float) -> Iterator[_Step]:
    for step in steps:
        if round(kg, 3) > 0:
            yield step._replace(kg=min(step.kg, kg))
        kg -= step.kg
