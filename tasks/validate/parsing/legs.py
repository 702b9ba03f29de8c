"""Putting the travel table together from lists of legs and from matrices."""

import datetime as dt
from dataclasses import replace

import pandas as pd

from schemas.i18n import Phrase
from schemas.settings import Settings
from tasks.faults import Fault
from tasks.ingest import Omission, Omitted, RowMark, TextTable, map_distinct
from tasks.names import id_key
from tasks.validate.parsing.assemble import stack
from tasks.validate.parsing.parse import parse_table
from tasks.validate.table import Table

_ENDS = ["from_id", "to_id"]


def assemble_travel(texts: list[TextTable], settings: Settings) -> Table:
    """Parse the travel files into one table of legs, each with its minutes and cost."""
    parts = [parse_table(_without_blank_legs(text), settings, dt.date.min) for text in texts]
    timed = [part for part in parts if "minutes" in part.cells]
    extras = [part for part in parts if "minutes" not in part.cells]
    faults = []
    matrices = [part for part in timed if "cost" not in part.cells]
    for matrix in matrices:
        faults += _add_costs(matrix, extras, settings)
    if extras and not matrices:
        problem = Phrase("A matrix of costs or km needs a matrix of minutes beside it. Add one.")
        faults.append(Fault(next(iter(extras[0].headers)), problem))
    travel = stack("travel", timed)
    travel.file_faults += faults + [fault for extra in extras for fault in extra.faults]
    travel.omissions += [omission for extra in extras for omission in extra.omissions]
    return travel


def _without_blank_legs(text: TextTable) -> TextTable:
    """Leave out the legs that are struck through, blank, or from a place to itself."""
    text = text.without(text.marked(RowMark.STRUCK), Omitted.STRUCK)
    cells = text.cells
    measure = next(column for column in ("minutes", "cost", "km") if column in cells)
    keep = ((cells[measure] != "") & (_keys(cells["from_id"]) != _keys(cells["to_id"]))).to_numpy()
    keep = keep | text.marked(RowMark.OVERFLOWING)
    # A matrix has no headers of its own, and no row of it is wholly left out.
    rows = text.rows[~keep].tolist() if text.headers else []
    omissions = [Omission(text.file, Omitted.NO_LEG, rows=rows)] if rows else []
    return replace(text.only(keep), omissions=[*text.omissions, *omissions])


def _add_costs(minutes: Table, extras: list[Table], settings: Settings) -> list[Fault]:
    """Give each leg a cost: from a matrix of costs, or else from its km, or else from its minutes."""
    faults, legs = [], minutes.values
    ends = legs[_ENDS].fillna("").apply(_keys)
    for extra in extras:
        measure = extra.cells.columns[-1]
        extra.flag(extra.values[measure] < 0, measure, Phrase("This must be {least} or more.", least=0))
        extra.values[measure] = extra.values[measure].abs()
        given = extra.values.assign(**{end: _keys(extra.values[end].fillna("")) for end in _ENDS})
        if measure in legs or given.duplicated(_ENDS).any():
            problem = Phrase(
                "This gives the {column} of some legs a second time. Keep one of each.", column=measure
            )
            faults.append(Fault(next(iter(extra.headers)), problem))
        legs[measure] = ends.merge(given.drop_duplicates(_ENDS), how="left", on=_ENDS)[measure]
    if "cost" in legs:
        minutes.flag(
            legs["cost"].isna(), "minutes", Phrase("This leg has no cost in the matrix of costs. Add it.")
        )
        legs["cost"] = legs["cost"].fillna(0)
    elif settings.travel.cost_per_km is None:
        problem = Phrase(
            "This matrix gives minutes but no costs. Add a matrix of costs, such as travel-cost.csv, or set "
            "cost_per_km under [travel] in crossdock.toml."
        )
        faults.append(Fault(next(iter(minutes.headers)), problem))
        legs["cost"] = 0.0
    else:
        driven = legs["minutes"].astype(float).fillna(0) * settings.travel.speed_kmh / 60
        legs["cost"] = (legs["km"].fillna(driven) if "km" in legs else driven) * settings.travel.cost_per_km
    return faults


def _keys(ids: "pd.Series[str]") -> "pd.Series[str]":
    return map_distinct(ids, id_key, "str")
