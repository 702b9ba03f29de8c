"""What reported rows mean for the stops: which were made, when, and with how much cash."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from schemas.actuals import STOP_KEY
from schemas.i18n import Phrase
from schemas.plan import Version
from tasks.actuals.picks import Row, StopKey, matches
from tasks.actuals.reported import Reported
from tasks.explain import stranded_stops


class StopResolver:
    """Finds the stops that each row speaks of. A row that names none is flagged in `reported`."""

    def __init__(self, version: Version, rows: list[Row], reported: Reported) -> None:
        plan = version.plan
        self._customers = version.day.customers.set_index("customer_id").to_dict("index")
        self._planned_at = dict(zip(_keys(plan.stops), plan.stops["delivers_at"].tolist(), strict=True))
        calls, loads = defaultdict(list), defaultdict(list)
        for stop in sorted(self._planned_at, key=self._planned_at.__getitem__):
            calls[stop.customer_id].append(stop)
        for stop, load in zip(_keys(plan.loads), plan.loads.to_dict("records"), strict=True):
            loads[stop].append(load)
        self.of_row: dict[int, list[StopKey]] = {}
        """By a row's position, its stops in the order of their planned times."""
        self._rows: defaultdict[StopKey, list[Row]] = defaultdict(list)
        for row in rows:
            own = calls[row["customer_id"]]
            named = [stop for stop in own if matches(row, stop._asdict())]
            if own and not named:
                column = "trip" if row["truck_id"] in (None, *(stop.truck_id for stop in own)) else "truck_id"
                reported.flag(reported.values.index == row["position"], column, _not_on_that_trip(own))
                continue
            bringing = [stop for stop in named if any(matches(row, load) for load in loads[stop])]
            self.of_row[row["position"]] = bringing or named or [StopKey("", None, row["customer_id"])]
            for stop in self.of_row[row["position"]]:
                self._rows[stop].append(row)
        self.not_made = {
            stop
            for stop in {*_keys(stranded_stops(plan)), *(self._rows.keys() - self._planned_at.keys())}
            if not any(_shows_a_visit(row, is_planned=stop in self._planned_at) for row in self._rows[stop])
        }
        """The stops that were stranded or never planned, and that no row shows to have been made."""

    def recorded(self, *, whole_day: bool) -> Iterator[dict[str, Any]]:
        """Yield a row of `RECORDED_STOPS` for each stop that a row names, or with `whole_day` for all."""
        for stop in self._planned_at | self._rows:
            rows = self._rows.get(stop, [])
            is_planned, is_made = stop in self._planned_at, stop not in self.not_made
            if (whole_day or rows) if is_planned else is_made:
                own = [row for row in rows if self._main_stop(row) == stop]
                arrived_at = min(
                    (row["arrived_at"] for row in own if row["arrived_at"] is not None), default=None
                )
                cash = [row["cash"] for row in own if row["cash"] is not None]
                time = self._planned_at.get(stop) if arrived_at is None else arrived_at
                yield stop._asdict() | {
                    "made": is_made,
                    "arrived_at": arrived_at,
                    **_punctuality(self._customers[stop.customer_id], time if is_made else None),
                    "cash": sum(cash) if cash else None,
                    "reason": "; ".join(dict.fromkeys(row["reason"] for row in rows if row["reason"])),
                }

    def _main_stop(self, row: Row) -> StopKey:
        """Choose the one stop that has a row's time and cash: that planned nearest the time, or the first."""
        return min(
            self.of_row[row["position"]],
            key=lambda stop: abs(self._planned_at.get(stop, 0) - (row["arrived_at"] or 0)),
        )


def _keys(table: pd.DataFrame) -> list[StopKey]:
    return [StopKey(*key) for key in table[STOP_KEY].to_numpy().tolist()]


def _shows_a_visit(row: Row, *, is_planned: bool) -> bool:
    if row["arrived_at"] is not None or row["cash"] or row["net_kg"] or row["quantity"]:
        return True
    # A blank quantity means "as planned", unless the row says what became of the goods.
    return is_planned and row["quantity"] is None and not (row["goods"] or row["owed"])


def _punctuality(customer: dict[Any, Any], time: int | None) -> dict[str, float]:
    early = late = 0
    if time is not None and pd.notna(customer["preferred"]):
        early = max(customer["preferred"] - time, 0)
    if time is not None and pd.notna(customer["preferred_until"]):
        late = max(time - customer["preferred_until"], 0)
    return {
        "early_minutes": early,
        "late_minutes": late,
        "early_cost": early * customer["early_cost"],
        "late_cost": late * customer["late_cost"],
    }


def _not_on_that_trip(stops: list[StopKey]) -> Phrase:
    return Phrase(
        "In the plan, the goods of {customer} are on {truck}, trip {trip}. Name that, or leave this blank, "
        "and say under reason who brought them.",
        customer=stops[0].customer_id,
        truck=stops[0].truck_id,
        trip=stops[0].trip,
    )
