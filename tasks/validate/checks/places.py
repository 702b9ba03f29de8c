"""Checks of coordinates, and that each leg which the day needs is listed or can be estimated."""

from typing import Any

import numpy as np
import pandas as pd

from schemas.day import DOCK
from schemas.i18n import Phrase
from schemas.settings import Settings
from tasks.faults import Fault
from tasks.validate.table import Table

FARTHEST_KM = 500
_KM_A_DEGREE = 111.2
_SETTINGS = "crossdock.toml"


def check_coordinates(customers: Table, settings: Settings) -> None:
    """Flag the coordinates that are incomplete, swapped or too far away.

    It runs before the schema, which would only say that a swapped latitude is out of range.
    """
    points = customers.valid_values("lat", "lon")
    lat, lon = points["lat"], points["lon"]
    for given, blank in ("lat", "lon"), ("lon", "lat"):
        problem = Phrase("This is blank, but {column} is not. Give both or neither.", column=given)
        customers.flag(points[given].notna() & points[blank].isna(), blank, problem)

    possible = points[(lat.abs() <= 90) & (lon.abs() <= 180)]
    middle = (possible["lat"].median(), possible["lon"].median()) if len(possible) else (np.nan, np.nan)
    has_dock = settings.dock.lat is not None
    centre = (settings.dock.lat, settings.dock.lon) if has_dock else middle
    km = _km(lat, lon, *centre)
    far = km > FARTHEST_KM
    swapped = (far & (_km(lon, lat, *centre) <= FARTHEST_KM)) | ((lat.abs() > 90) & (lon.abs() <= 90))
    customers.flag(swapped, "lat", Phrase("lat and lon seem to be swapped. Swap them back."))

    if has_dock and len(possible) > 2 and far[possible.index].all() and not swapped.any():
        problem = Phrase(
            "The dock is {km} km from the customers. Check lat and lon under [dock].",
            km=round(_km(*middle, *centre)),
        )
        customers.file_faults.append(Fault(_SETTINGS, problem))
    elif has_dock or len(possible) > 2:
        customers.flag(far, "lat", lambda at: _too_far(lon.iat[at], km.iat[at], has_dock=has_dock))


def _too_far(lon: float, km: float, *, has_dock: bool) -> Phrase:
    if has_dock:
        distance = Phrase("{km} km from the dock", km=round(km))
    else:
        distance = Phrase("{km} km from the other customers", km=round(km))
    return Phrase(
        "With lon {lon}, this is {distance}, and the limit is {most} km. Correct the coordinates, or leave "
        "both blank.",
        lon=format(lon, "g"),
        distance=distance,
        most=FARTHEST_KM,
    )


def check_estimates(
    ordering: pd.DataFrame, trucks: pd.DataFrame, travel: pd.DataFrame, settings: Settings
) -> list[Fault]:
    """Return a fault for each setting that is needed to estimate missing legs and is not set."""
    located = ordering["customer_id"].dropna()[ordering["lat"].notna()].unique().tolist()
    faults = []
    if located and travel.empty and settings.dock.lat is None:
        problem = Phrase(
            "With no travel table, legs are estimated from coordinates. Set lat and lon under [dock]."
        )
        faults.append(Fault(_SETTINGS, problem))
    if settings.travel.cost_per_km is None:
        starts = located + ([DOCK] if settings.dock.lat is not None or travel.empty else [])
        drives_back = trucks["returns_to_dock"].any() or (trucks["max_trips"] > 1).any()
        if leg := _missing_leg(travel, starts, starts if drives_back else located):
            problem = Phrase(
                "Some legs, such as {start} to {end}, are not in a travel table and must be estimated. "
                "Set cost_per_km under [travel], or add the legs.",
                start=leg[0],
                end=leg[1],
            )
            faults.append(Fault(_SETTINGS, problem))
    return faults


def _missing_leg(travel: pd.DataFrame, starts: list[str], ends: list[str]) -> tuple[str, str] | None:
    legs = travel[travel["from_id"].isin(starts) & travel["to_id"].isin(ends)]
    counts, targets = legs["from_id"].value_counts(), set(ends)
    for start in starts:
        if counts.get(start, 0) < len(targets) - (start in targets):
            return start, min(targets - {start, *legs["to_id"][legs["from_id"] == start]})
    return None


def _km(lat: Any, lon: Any, other_lat: Any, other_lon: Any) -> Any:
    """Return the distance on a flat map, which is close enough to tell near from far."""
    east = ((lon - other_lon + 180) % 360 - 180) * np.cos(np.radians(other_lat))
    return np.hypot(lat - other_lat, east) * _KM_A_DEGREE
