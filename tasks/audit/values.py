"""Reading a plan's rows, and comparing what they state with what the audit finds."""

from collections import defaultdict
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import pandas as pd

from schemas.i18n import Phrase

Row = Any
"""One row of a table, its columns as attributes, with None for a blank number."""

Totals = defaultdict[str, float]
"""The cost parts and the weights short or left over, as the checks add them up."""

PalletKey = tuple[str, str, str, str]

HALF_GRAM = 0.00051
CENT = 0.0101


def rows(table: pd.DataFrame) -> list[Row]:
    names = list(table.columns)
    cells = table.to_numpy(object, na_value=None).tolist()  # type: ignore[arg-type]
    return [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in cells]


def by_id(table: pd.DataFrame, column: str) -> dict[str, Row]:
    return dict(zip(table[column], rows(table), strict=True))


def trip_name(row: Row) -> Phrase:
    return Phrase("{truck} trip {trip}", truck=row.truck_id, trip=row.trip)


def stop_name(stop: Row) -> Phrase:
    return Phrase("the stop at {customer}", customer=stop.customer_id)


def line_name(line: Row) -> Phrase:
    return Phrase("{product} for {customer}", product=line.product_id, customer=line.customer_id)


def pick_name(pick: Row) -> Phrase:
    return Phrase(
        "the pick from {pallet} for {customer}", pallet=pallet_name(pick), customer=pick.customer_id
    )


def pallet_key(row: Row) -> PalletKey:
    return row.pallet_id, row.product_id, row.lot, row.supplier


def pallet_name(pallet: Row) -> Phrase:
    return Phrase("pallet {pallet} ({product})", pallet=pallet.pallet_id, product=pallet.product_id)


def misstated(subject: Phrase, row: Row, **found: float | str | None) -> Iterator[Phrase]:
    """Name each of the row's columns that differs from what was found by more than rounding."""
    for column, value in found.items():
        stated = getattr(row, column)
        if isinstance(stated, float) and isinstance(value, int | float):
            agrees = abs(stated - value) <= (CENT if column.endswith("cost") else HALF_GRAM)
        else:
            agrees = stated == value
        if not agrees:
            yield Phrase(
                "{subject}: {column} is given as {stated}, but is {found}",
                subject=subject,
                column=column,
                stated=or_blank(stated),
                found=or_blank(value),
            )


def or_blank(value: float | str | None) -> Phrase | float | str:
    return Phrase("blank") if value is None or value == "" else value


def opens_a_pack(kg: float, pack_kg: float | None) -> bool:
    return pack_kg is not None and abs(round(kg / pack_kg) * pack_kg - kg) > HALF_GRAM


def check_packs(subject: Phrase, row: Row, kg: float, pack_kg: float | None) -> Iterator[Phrase]:
    """Check that the kg are whole packs, and as many as the row states."""
    packs = round(kg / pack_kg) if pack_kg else None
    if opens_a_pack(kg, pack_kg):
        yield Phrase(
            "{subject}: {kg} kg opens a pack of {pack_kg} kg", subject=subject, kg=kg, pack_kg=pack_kg
        )
    else:
        yield from misstated(subject, row, packs=packs)
