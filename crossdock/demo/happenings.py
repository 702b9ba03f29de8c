"""What happened on the synthetic site's closed days, drawn from each day's plan."""

import datetime as dt
from random import Random

import pandas as pd

from crossdock.demo import FIRST_DATE
from crossdock.demo.city import HOTPOT, PRODUCTS
from schemas.clock import format_clock
from schemas.plan import Version

Row = dict[str, str]

EVENTFUL_DATE = FIRST_DATE + dt.timedelta(1)
"""It has a refusal, and a short pallet whose goods are owed. The day after makes them good."""
LATE_DATE = FIRST_DATE + dt.timedelta(2)
LATE_MINUTES = 50

_WEIGHED = [product.product_id for product in PRODUCTS if product.catch_weight]


def what_happened(version: Version) -> list[Row]:
    """Make the rows that close a day: every stop's time, the weighed fish, the cash, and what went wrong."""
    date, plan = version.day.date, version.plan
    rng = Random(f"closed {date}")
    lines = plan.dispatch[plan.dispatch["delivered_kg"] > 0]
    rows = _times(plan.stops, rng, is_late=date == LATE_DATE)
    if date == EVENTFUL_DATE:
        refusal, short = _refusal(version), _short_pallet(lines)
        rows += [refusal, short]
        lines = lines[~lines["customer_id"].isin([refusal["customer_id"], short["customer_id"]])]
    for line in lines[lines["product_id"].isin(_WEIGHED)].to_dict("records"):
        net_kg = f"{line['delivered_kg'] * rng.uniform(0.97, 1.03):.1f}"
        rows.append({"customer_id": line["customer_id"], "product_id": line["product_id"], "net_kg": net_kg})
    return rows + _cash(version, lines)


def _times(stops: pd.DataFrame, rng: Random, *, is_late: bool) -> list[Row]:
    """Let each trip fall a little behind. With `is_late`, the longest is also held up on its way out."""
    trips = [trip for _, trip in stops.groupby(["truck_id", "trip"])]
    held_up, rows = max(trips, key=len) if is_late else None, []
    for trip in trips:
        delay = LATE_MINUTES if trip is held_up else 0
        for stop in trip.to_dict("records"):
            delay += rng.randint(0, 3)
            row = {name: str(stop[name]) for name in ("customer_id", "truck_id", "trip")}
            reason = "Kẹt xe" if trip is held_up else ""
            rows.append(row | {"arrived_at": format_clock(stop["delivers_at"] + delay), "reason": reason})
    return rows


def _refusal(version: Version) -> Row:
    smallest = version.plan.stops.groupby("customer_id")["load_kg"].sum().idxmin()
    return {"customer_id": str(smallest), "quantity": "0", "reason": "Quán đóng cửa"}


def _short_pallet(lines: pd.DataFrame) -> Row:
    """Take two cartons off the largest order of basa, of which there is enough to make them good."""
    line = max(lines[lines["product_id"] == "BASA"].to_dict("records"), key=lambda line: line["ordered_kg"])
    ordered_packs = round(line["ordered_kg"] / line["delivered_kg"] * line["packs"])
    return {
        "customer_id": line["customer_id"],
        "product_id": line["product_id"],
        "quantity": str(min(line["packs"], ordered_packs) - 2),
        "unit": "pack",
        "goods": "missing",
        "owed": "yes",
        "reason": "Pallet thiếu thùng",
    }


def _cash(version: Version, lines: pd.DataFrame) -> list[Row]:
    """Have the hotpot restaurants pay the driver for the goods that are not weighed."""
    customers, prices = version.day.customers, version.day.products.set_index("product_id")["price_per_kg"]
    payers = customers["customer_id"][customers["name"].str.startswith(HOTPOT.title)]
    paid = lines[lines["customer_id"].isin(payers) & ~lines["product_id"].isin(_WEIGHED)]
    amounts = (paid["delivered_kg"] * paid["product_id"].map(prices)).groupby(paid["customer_id"]).sum()
    return [{"customer_id": str(key), "cash": f"{round(amount, -3):.0f}"} for key, amount in amounts.items()]
