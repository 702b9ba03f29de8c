"""What reported rows mean for the goods: which picks they speak of, and where every gram went."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from schemas.day import Balance
from schemas.i18n import Phrase
from schemas.inputs import GOODS, PALLET_KEY
from schemas.plan import Plan
from tasks.actuals.reported import Reported

GRAMS = 1000
_NARROWING = ("product_id", "pallet_id", "lot", "trip", "truck_id")

Row = dict[Any, Any]
"""A reported row with its `position`, and None in its blank cells."""


class StopKey(NamedTuple):
    """A stop. Its truck is blank for a customer that had none in the plan."""

    truck_id: str
    trip: int | None
    customer_id: str


class PalletKey(NamedTuple):
    """One product and lot on one supplier's pallet."""

    pallet_id: str
    product_id: str
    lot: str
    supplier: str


@dataclass
class _Pick:
    stop: StopKey
    pallet: PalletKey
    planned: int
    received: int | None = None
    """In grams, as `planned` is. None until it is recorded."""
    goods: str = "returned"
    weighed_kg: float | None = None
    reason: str = ""
    cells: dict[str, Any] = field(init=False)

    def __post_init__(self) -> None:
        self.cells = self.stop._asdict() | self.pallet._asdict()

    @property
    def rest(self) -> int:
        """What the customer did not keep, or below zero what it kept beyond the plan."""
        return 0 if self.received is None else self.planned - self.received


def matches(row: Row, cells: dict[Any, Any]) -> bool:
    """Do these cells agree with all that the row gives to narrow itself down?"""
    return all(row[name] in (None, cells[name]) for name in _NARROWING if name in cells)


class PickResolver:
    """Applies rows to a plan's picks. A row that cannot be is flagged in `reported`."""

    def __init__(self, plan: Plan, supply: Balance, reported: Reported) -> None:
        self._reported = reported
        self._pack_grams = (
            (supply.products.set_index("product_id")["pack_kg"].dropna() * GRAMS).round().to_dict()
        )
        self._pallets = {
            PalletKey(*(pallet[name] for name in PALLET_KEY)): pallet
            for pallet in supply.pallets.to_dict("records")
        }
        self._picks: defaultdict[str, list[_Pick]] = defaultdict(list)
        for load in plan.loads.to_dict("records"):
            stop, pallet = (kind(*(load[name] for name in kind._fields)) for kind in (StopKey, PalletKey))
            self._picks[load["customer_id"]].append(_Pick(stop, pallet, round(load["kg"] * GRAMS)))  # type: ignore[arg-type]

    def apply(
        self, rows: list[Row], stops: dict[int, list[StopKey]], not_made: set[StopKey], *, whole_day: bool
    ) -> None:
        """Record the rows, each at its `stops`. With `whole_day`, record the other picks as planned."""
        # The row that says most precisely which goods it means has them first.
        rows = sorted(rows, key=lambda row: [row[name] is None for name in _NARROWING])
        beyond = [(row, self._keep(row, not_made)) for row in rows if row["quantity"] is not None]
        for row in rows:
            for pick in self._named(row):
                if pick.received is None:
                    pick.received = 0 if pick.stop in not_made else pick.planned
                    pick.goods = row["goods"] or pick.goods
                pick.reason = pick.reason or row["reason"] or ""
        for pick in self._all() if whole_day else ():
            if pick.received is None:
                pick.received = 0 if pick.stop in not_made else pick.planned
        for row, grams in beyond:
            if grams:
                self._take_extra(row, grams, stops[row["position"]])
        for row in rows:
            if row["net_kg"] is not None:
                self._weigh(row)

    def recorded(self) -> Iterator[dict[str, Any]]:
        """Yield a row of `RECORDED_PICKS` for each pick that is recorded."""
        for pick in self._all():
            if pick.received is not None:
                yield pick.cells | {
                    "best_before": self._pallets[pick.pallet]["best_before"],
                    "planned_kg": pick.planned / GRAMS,
                    "received_kg": pick.received / GRAMS,
                    "weighed_kg": pick.weighed_kg,
                    **{f"{goods}_kg": max(pick.rest, 0) / GRAMS * (pick.goods == goods) for goods in GOODS},
                    "extra_kg": max(-pick.rest, 0) / GRAMS,
                    "reason": pick.reason,
                }

    def _all(self) -> list[_Pick]:
        return [pick for picks in self._picks.values() for pick in picks]

    def _named(self, row: Row) -> list[_Pick]:
        return [pick for pick in self._picks[row["customer_id"]] if matches(row, pick.cells)]

    def _flag(self, row: Row, column: str, problem: Phrase) -> None:
        self._reported.flag(self._reported.values.index == row["position"], column, problem)

    def _product(self, row: Row) -> str | None:
        """Name the one product that a row can mean."""
        products = {row["product_id"]} - {None} or {pick.pallet.product_id for pick in self._named(row)}
        return products.pop() if len(products) == 1 else None

    def _keep(self, row: Row, not_made: set[StopKey]) -> int:
        """Share a row's quantity over its picks, first to last. Returns the grams beyond them."""
        named, product = self._named(row), self._product(row)
        free = [pick for pick in named if pick.received is None]
        if (grams := self._grams(row, product, named)) is None:
            return 0
        if product and (row["product_id"] or grams):
            grams -= sum(pick.received or 0 for pick in named)
        if grams < 0:
            problem = Phrase("Other rows give this customer more of it than this one. Correct one of them.")
            self._flag(row, "quantity", problem)
            return 0
        for pick in sorted(free, key=lambda pick: pick.stop in not_made):
            pick.received, pick.goods = min(grams, pick.planned), row["goods"] or "returned"
            grams -= pick.received
        return grams

    def _grams(self, row: Row, product: str | None, named: list[_Pick]) -> int | None:
        """Weigh a row's quantity, or flag it and return None."""
        pack, planned = self._pack_grams.get(product), sum(pick.planned for pick in named)
        grams: int = round(row["quantity"] * (pack if pack and row["unit"] == "pack" else GRAMS))
        if not grams or (row["unit"] == "kg" and grams == planned):
            return grams
        if product is None:
            problem = Phrase("Say which product this is. Only a quantity of 0 can stand for a whole stop.")
            self._flag(row, "product_id", problem)
        elif row["unit"] == "pack" and not pack:
            self._flag(
                row, "unit", Phrase("{product} has no pack_kg. Give its quantity in kg.", product=product)
            )
        elif pack and grams % pack and (grams > planned or row["goods"] in (None, "returned")):
            problem = Phrase(
                "{product} comes in packs of {kg} kg, and an opened pack cannot go back into stock. Give "
                "whole packs, with their weighed kg in net_kg, or say that the rest is lost.",
                product=product,
                kg=pack / GRAMS,
            )
            self._flag(row, "quantity", problem)
        else:
            return grams
        return None

    def _take_extra(self, row: Row, grams: int, stops: list[StopKey]) -> None:
        """Find the goods that a customer kept beyond the plan.

        They are taken from what others on its trip did not keep, then from its own pallets, then the oldest.
        """
        named, product = self._named(row), self._product(row)
        stop = named[-1].stop if named else stops[-1]
        spare, aboard = (
            Counter({key: round(pallet["kg"] * GRAMS) for key, pallet in self._pallets.items()}),
            set(),
        )
        for pick in self._all():
            comes_back = pick.rest if pick.goods == "returned" or pick.rest < 0 else 0
            spare[pick.pallet] -= pick.planned - comes_back
            if comes_back > 0 and pick.stop[:2] == stop[:2]:
                aboard.add(pick.pallet)
        own = {pick.pallet for pick in named}
        sources = [
            key
            for key, pallet in self._pallets.items()
            if key.product_id == product and spare[key] > 0 and matches(row, key._asdict())
            # Held goods are taken to have stayed, unless the row names them.
            if not pallet["held"] or row["lot"] or row["pallet_id"]
        ]
        if (most := sum(spare[key] for key in sources)) < grams:
            problem = Phrase(
                "This is {kg} kg more than was loaded for {customer}, and only {spare} kg of it was left "
                "over or returned. Correct it, say who got less, or add the goods to the day's arrivals and "
                "plan again.",
                kg=grams / GRAMS,
                customer=row["customer_id"],
                spare=most / GRAMS,
            )
            self._flag(row, "quantity", problem)
            return
        sources.sort(
            key=lambda key: (key not in aboard, key not in own, self._pallets[key]["best_before"] or "~")
        )
        picks = self._picks[stop.customer_id]
        for key in sources:
            if taken := min(grams, spare[key]):
                if not (same := [pick for pick in picks if (pick.stop, pick.pallet) == (stop, key)]):
                    picks += (same := [_Pick(stop, key, 0, 0, reason=row["reason"] or "")])
                same[0].received = (same[0].received or 0) + taken
                grams -= taken

    def _weigh(self, row: Row) -> None:
        """Share a row's weighed kg over its picks that have none yet, by what was kept of each."""
        named = self._named(row)
        kept = [pick for pick in named if pick.received and pick.weighed_kg is None]
        kg = row["net_kg"] - sum(pick.weighed_kg or 0 for pick in named)
        if len({pick.pallet.product_id for pick in kept}) > 1:
            self._flag(row, "product_id", Phrase("Say which product was weighed."))
        elif (kg > 0) != bool(kept) and row["position"] not in self._reported.row_faults:
            problem = Phrase("This does not go with what the customer kept. Correct it, or leave it blank.")
            self._flag(row, "net_kg", problem)
        elif kept:
            shares = np.cumsum([pick.received or 0 for pick in kept])
            for pick, share in zip(
                kept, np.diff((kg * shares / shares[-1]).round(3), prepend=0), strict=True
            ):
                pick.weighed_kg = float(share)


def rows_of(reported: Reported) -> list[Row]:
    """List the rows that have no fault."""
    return [
        {name: None if pd.isna(cell) or cell == "" else cell for name, cell in row.items()}
        | {"position": position}
        for position, row in enumerate(reported.values.to_dict("records"))
        if position not in reported.row_faults
    ]
