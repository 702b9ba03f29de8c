"""A day's delivery notes in their printed order, filled in from the plan and from what is recorded."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from schemas.actuals import PICK_KEY, STOP_KEY, Actuals
from schemas.inputs import GOODS
from schemas.plan import Version
from tasks.actuals import actual_picks, actual_stops
from tasks.balance import DO_NOT_DELIVER, LINE_KEY, MARKED_PICK
from tasks.explain import stranded_stops
from tasks.wording import labels

Cells = dict[Any, Any]

NOTABLE_MINUTES = 15
"""A stop that is nearer its planned time is not listed as differing: nearly all are a little off."""


@dataclass
class NoteLine:
    """One lot of one product at a stop, or one pallet of it where its pallets must be told apart."""

    product_id: str
    label: str
    pack_kg: float | None
    """None if the line is counted in kg."""
    lot: str = ""
    pallet_id: str = ""
    planned_kg: float = 0
    received_kg: float | None = 0
    """None while it is in doubt and nobody has said."""
    weighed_kg: float | None = None
    goods: str = GOODS[0]
    is_held: bool = False
    is_in_doubt: bool = False
    """It is stranded or held, so it cannot be taken to have gone as planned."""

    @property
    def differs(self) -> bool:
        return self.received_kg not in (None, self.planned_kg)


@dataclass
class OrderedProduct:
    """A customer's order of a product, which all of the customer's notes share."""

    ordered_kg: float
    is_owed: bool


@dataclass
class SignedNote:
    """One stop's note. A customer whom no truck calls at has one with a blank truck."""

    truck_id: str
    trip: int | None
    customer_id: str
    label: str
    orders: dict[str, OrderedProduct]
    stop: int | None = None
    delivers_at: int | None = None
    is_stranded: bool = False
    is_recorded: bool = False
    is_mentioned: bool = False
    """The record speaks of the stop, though perhaps of only some of its lines."""
    arrived_at: int | None = None
    cash: float | None = None
    reason: str = ""
    lines: list[NoteLine] = field(default_factory=list)

    @property
    def unanswered(self) -> list[NoteLine]:
        return [line for line in self.lines if line.received_kg is None]

    @property
    def owed(self) -> list[NoteLine]:
        """The first line of each product whose rest is to be sent on the next day."""
        first = {line.product_id: line for line in reversed(self.lines)}
        return [first[key] for key, order in self.orders.items() if order.is_owed and key in first]

    @property
    def is_off_time(self) -> bool:
        if self.arrived_at is None or self.delivers_at is None:
            return False
        return abs(self.arrived_at - self.delivers_at) >= NOTABLE_MINUTES

    @property
    def differs(self) -> bool:
        return bool(self.is_off_time or self.reason or self.owed or any(line.differs for line in self.lines))


class DayNotes:
    """Every note of a day. `on_hold` are the picks that the site's present holds catch."""

    def __init__(self, version: Version, actuals: Actuals | None, on_hold: pd.DataFrame) -> None:
        self.version, self.actuals = version, actuals
        day, plan = version.day, version.plan
        self.customers = labels(day.customers, "customer_id")
        self.products = labels(day.products, "product_id")
        self._pack_kg = day.products.set_index("product_id")["pack_kg"].dropna().to_dict()
        marks = plan.exceptions[plan.exceptions["cause"] == DO_NOT_DELIVER]
        self._held = _keys(plan.loads.merge(marks[MARKED_PICK]), PICK_KEY) | _keys(on_hold, PICK_KEY)
        self._stranded = _keys(stranded_stops(plan), STOP_KEY)
        self._named_pallets = _keys(actuals.reported, ["customer_id", "pallet_id"]) if actuals else set()
        self._picks = defaultdict(list)
        for pick in _records(actual_picks(plan, actuals)):
            self._picks[_key(pick, STOP_KEY)].append(pick)
        owed = _keys(actuals.lines[actuals.lines["owed"]], LINE_KEY) if actuals else set()
        self._orders: defaultdict[str, dict[str, OrderedProduct]] = defaultdict(dict)
        for customer_id, product_id, kg in plan.dispatch[[*LINE_KEY, "ordered_kg"]].to_numpy().tolist():
            self._orders[customer_id][product_id] = OrderedProduct(kg, (customer_id, product_id) in owed)

        self.notes = [self._note(stop) for stop in _records(actual_stops(plan, actuals))]
        called = {note.customer_id for note in self.notes}
        self.notes += [self._without_a_truck(key) for key in list(self._orders) if key not in called]

    @property
    def is_closed(self) -> bool:
        return bool(self.actuals and self.actuals.is_closed)

    def by_truck(self) -> dict[str, list[SignedNote]]:
        """Group the notes by truck, as they were printed. Those with no truck come last."""
        trucks: dict[str, list[SignedNote]] = {key: [] for key in self.version.plan.routes["truck_id"]}
        for note in sorted(self.notes, key=lambda note: not note.truck_id):
            trucks.setdefault(note.truck_id, []).append(note)
        return trucks | {"": trucks.get("", [])}

    def without_a_note(self) -> list[SignedNote]:
        """Make an empty note for each customer that has none, as it ordered nothing."""
        known = {note.customer_id for note in self.notes}
        return [self._without_a_truck(key) for key in self.customers if key not in known]

    def _without_a_truck(self, customer_id: str) -> SignedNote:
        label = self.customers.get(customer_id, customer_id)
        note = SignedNote("", None, customer_id, label, self._orders[customer_id])
        note.lines = self._lines(note)
        note.is_recorded = note.is_mentioned = bool(note.owed)
        return note

    def empty_line(self, product_id: str) -> NoteLine:
        return NoteLine(product_id, self.products.get(product_id, product_id), self._pack_kg.get(product_id))

    def _note(self, stop: Cells) -> SignedNote:
        key, customer_id = _key(stop, STOP_KEY), stop["customer_id"]
        note = SignedNote(
            **{name: stop[name] for name in (*STOP_KEY, "stop", "delivers_at", "arrived_at", "cash")},
            label=self.customers.get(customer_id) or customer_id,
            orders=self._orders[customer_id],
            is_stranded=key in self._stranded,
            is_recorded=stop["recorded"] and all(pick["recorded"] for pick in self._picks[key]),
            is_mentioned=stop["recorded"],
            reason=stop["reason"] or "",
        )
        note.lines = self._lines(note)
        return note

    def _lines(self, note: SignedNote) -> list[NoteLine]:
        by_product: dict[str, list[Cells]] = {product_id: [] for product_id in note.orders}
        for pick in self._picks[note.truck_id, note.trip, note.customer_id]:
            by_product.setdefault(pick["product_id"], []).append(pick)
        lines = []
        for product_id, picks in by_product.items():
            lots = {pick["lot"] for pick in picks}
            by_pallet = ("" in lots and len(lots) > 1) or any(
                _key(pick, PICK_KEY) in self._held
                or (note.customer_id, pick["pallet_id"]) in self._named_pallets
                for pick in picks
            )
            groups = defaultdict(list)
            # By date and lot, so that a line keeps its place once it is recorded.
            for pick in sorted(picks, key=lambda p: (p["best_before"] or "~", p["lot"], p["pallet_id"])):
                groups[pick["lot"], pick["pallet_id"] if by_pallet else ""].append(pick)
            found = [self._line(note, *key, same) for key, same in groups.items()]
            lines += found or [self.empty_line(product_id)]
        return lines

    def _line(self, note: SignedNote, lot: str, pallet_id: str, picks: list[Cells]) -> NoteLine:
        def total(column: str) -> float:
            return round(float(sum(pick[column] or 0 for pick in picks)), 3)

        line = self.empty_line(picks[0]["product_id"])
        line.lot, line.pallet_id, line.planned_kg = lot, pallet_id, total("planned_kg")
        if line.pack_kg and round(line.planned_kg / line.pack_kg, 6) % 1:
            line.pack_kg = None
        line.is_held = any(_key(pick, PICK_KEY) in self._held for pick in picks)
        line.is_in_doubt = line.is_held or note.is_stranded
        is_known = not line.is_in_doubt or all(pick["recorded"] for pick in picks)
        line.received_kg = total("received_kg") if is_known else None
        line.weighed_kg = total("weighed_kg") or None
        line.goods = max(GOODS, key=lambda goods: total(f"{goods}_kg"))
        return line


def _records(table: pd.DataFrame) -> list[Cells]:
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _key(record: Cells, columns: list[str]) -> tuple[Any, ...]:
    return tuple(record[name] for name in columns)


def _keys(table: pd.DataFrame, columns: list[str]) -> set[tuple[Any, ...]]:
    return set(table[columns].itertuples(index=False, name=None))
