"""Bring the travel table up to date, fetching only the legs that are new or moved."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from schemas.day import DOCK
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.site import Site
from tasks import limits
from tasks.roads.fetch import Pairs, Roads, fetch
from tasks.roads.files import Fetched, as_csv, load_fetched, replace_table, save_fetched, sha256
from tasks.roads.troubles import describe_troubles
from tasks.validate import Master, read_master


@dataclass(frozen=True)
class TravelUpdate:
    """What `update_travel` did: counts of legs, the places to look at, and where old files are kept."""

    fetched: int
    kept: int
    repriced: int
    moved: list[str]
    troubles: list[Phrase]
    backup: Path | None


def update_travel(
    site: Site,
    url: str,
    *,
    everything: bool = False,
    on_progress: Callable[[float], None] = lambda done: None,
) -> TravelUpdate:
    """Write master/travel.csv from an OSRM server. `everything` fetches the legs that it has, too."""
    master, last = read_master(site), load_fetched(site)
    cost_per_km = master.settings.travel.cost_per_km
    if cost_per_km is None:
        raise InputRefused(
            Phrase("crossdock.toml: set cost_per_km under [travel], so that legs can be priced.")
        )
    places = _places(master)
    ids = pd.Index(places)
    _check_size(len(ids) * (len(ids) - 1))
    moved = [place for place, point in places.items() if last.places.get(place, point) != point]
    kept = master.travel[~master.travel["from_id"].isin(moved) & ~master.travel["to_id"].isin(moved)]

    wanted = ~np.eye(len(ids), dtype=bool)
    if not everything:
        wanted &= ~_listed(kept, ids)
    roads = fetch(url, np.array(list(places.values())), wanted, on_progress)
    troubles = describe_troubles(master, ids, wanted, roads)
    new = _legs(roads, ids, cost_per_km)
    kept = kept[~_pairs(kept).isin(_pairs(new))]
    costs = _repriced(kept, last.cost_per_km, cost_per_km)
    repriced = int((costs != kept["cost"]).sum())

    backup, table_sha256 = None, last.table_sha256
    if len(new) or repriced or len(kept) < len(master.travel):
        content = as_csv(pd.concat([kept.assign(cost=costs), new]).sort_values(["from_id", "to_id"]))
        _check_size(len(kept) + len(new), len(content))
        backup, table_sha256 = replace_table(site, content, table_sha256), sha256(content)
    # Saved last: if this is cut short, the next run only fetches the moved places again.
    save_fetched(
        site, Fetched(places=last.places | places, cost_per_km=cost_per_km, table_sha256=table_sha256)
    )
    return TravelUpdate(len(new), len(kept), repriced, moved, troubles, backup)


def _places(master: Master) -> dict[str, tuple[float, float]]:
    dock = master.settings.dock
    if dock.lat is None or dock.lon is None:
        raise InputRefused(
            Phrase("crossdock.toml: set lat and lon under [dock], so that its roads can be found.")
        )
    located = master.customers[["customer_id", "lat", "lon"]].dropna()
    if located.empty:
        raise InputRefused(
            Phrase("No customer in master/ has lat and lon. Fill them in, so that roads can be found.")
        )
    return {DOCK: (dock.lat, dock.lon)} | {place: (lat, lon) for place, lat, lon in located.to_numpy()}


def _check_size(legs: int, size: int = 0) -> None:
    """Refuse a table too large to plan with, so that it does not replace one that works."""
    if legs > limits.ROWS["travel"] or size > limits.TRAVEL_FILE_BYTES:
        raise InputRefused(
            Phrase(
                "A table of {legs} legs would pass the limit of {most} legs or {mb} MB. Remove customers "
                "that no longer order from master/.",
                legs=legs,
                most=limits.ROWS["travel"],
                mb=limits.TRAVEL_FILE_BYTES // limits.MB,
            )
        )


def _listed(legs: pd.DataFrame, ids: pd.Index) -> Pairs:
    # An id without coordinates is numbered -1, and lands in the spare row and column.
    listed = np.zeros((len(ids) + 1, len(ids) + 1), bool)
    listed[ids.get_indexer(pd.Index(legs["from_id"])), ids.get_indexer(pd.Index(legs["to_id"]))] = True
    return listed[:-1, :-1]


def _pairs(legs: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(legs[["from_id", "to_id"]])


def _legs(roads: Roads, ids: pd.Index, cost_per_km: float) -> pd.DataFrame:
    starts, ends = np.nonzero(np.isfinite(roads.seconds))
    # Three decimals would make 1.250 km, which reads as either a fraction or a thousand.
    km = np.round(roads.metres[starts, ends] / 1000, 2)
    return pd.DataFrame(
        {
            "from_id": ids[starts],
            "to_id": ids[ends],
            "minutes": np.ceil(roads.seconds[starts, ends] / 60).astype(int),
            "cost": np.round(km * cost_per_km, 2),
            "km": km,
        }
    )


def _repriced(legs: pd.DataFrame, old_rate: float | None, rate: float) -> "pd.Series[float]":
    """Costs at the new rate. One that was not km times the old rate is a person's own, and stays."""
    if old_rate is None or old_rate == rate:
        return legs["cost"]
    by_rate = (legs["cost"] - legs["km"] * old_rate).abs() < 0.006
    return legs["cost"].mask(by_rate, (legs["km"] * rate).round(2))
