"""The planner's decisions about one day. They are applied to its files, which stay as they came.

A day has an ordered list of them, which only grows, and which is stored with each version.
"""

import datetime as dt
import secrets
from typing import Annotated, Literal, NamedTuple

import pandera.pandas as pa
from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from schemas import columns as c


class _Entry(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    amendment_id: str = Field(default_factory=lambda: secrets.token_hex(6))
    made_utc: str = Field(default_factory=lambda: f"{dt.datetime.now(dt.UTC):%Y-%m-%d %H:%M:%S}")


class StopPin(NamedTuple):
    """A truck that is to call at a customer."""

    truck_id: str
    trip: int | None = None
    in_place: bool = False
    """It keeps its place among the other such stops of its trip."""


class QuantityPin(NamedTuple):
    """What a customer is to get of a product. A `quantity` of None lifts the pin."""

    customer_id: str
    product_id: str
    quantity: float | None = None
    unit: str = "kg"


class PinChange(_Entry):
    """Pins that take the place of those that the files, or earlier amendments, give the same customers."""

    kind: Literal["pins"] = "pins"
    words: str
    """What was done, as a stored phrase."""
    stops: dict[str, tuple[StopPin, ...]] = {}
    """By customer. An empty tuple lifts its pins."""
    order: dict[str, tuple[tuple[str, int | None], ...]] = {}
    """By truck, the customer and pinned trip of each stop that is pinned in place, in driving order."""
    quantities: tuple[QuantityPin, ...] = ()
    moved: tuple[str, ...] = ()
    """The customers whom the planner placed, so that unlocking their truck leaves them pinned."""
    is_lapse: bool = False
    """A run lifted these pins because they could no longer hold. The plan says so in a note."""


class OrderChange(_Entry):
    """What a customer now orders of a product. 0 cancels the line, or with no product the whole order."""

    kind: Literal["order"] = "order"
    customer_id: str
    product_id: str = ""
    quantity: float = Field(0, ge=0)
    unit: Literal["kg", "pack"] = "kg"
    was_kg: float | None = None
    """What was on order when this was phoned in, if the files had come."""


class LateGoods(_Entry):
    """A new time of arrival for a pallet, or for a supplier's pallets."""

    kind: Literal["late_goods"] = "late_goods"
    arrives_at: int
    supplier: str = ""
    pallet_id: str = ""
    due: int | None = None
    """Only those that were to arrive at this time, where a supplier comes more than once."""


class CustomerHours(_Entry):
    """When a customer takes goods on this day."""

    kind: Literal["hours"] = "hours"
    customer_id: str
    earliest: int
    latest: int


class TruckOut(_Entry):
    """A truck that is out for the whole day. One that fails later is reported in a re-plan."""

    kind: Literal["truck_out"] = "truck_out"
    truck_id: str


class Withdrawal(_Entry):
    """Takes back an earlier amendment."""

    kind: Literal["withdrawal"] = "withdrawal"
    of: str


Amendment = PinChange | OrderChange | LateGoods | CustomerHours | TruckOut | Withdrawal
AMENDMENT = TypeAdapter[Amendment](Annotated[Amendment, Field(discriminator="kind")])
"""Reads and writes any amendment as JSON."""

AMENDMENTS = pa.DataFrameSchema(
    {"amendment_id": c.identifier(), "made_utc": c.text(), "kind": c.identifier(), "details": c.text()},
    name="amendments",
)
"""The list as it is stored. `details` is the whole amendment, as JSON."""
