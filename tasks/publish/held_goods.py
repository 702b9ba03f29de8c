"""The last check before publishing: goods on hold stay at the dock, or are marked if they have left it."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from schemas.clock import DAY_MINUTES, format_clock
from schemas.columns import frame
from schemas.errors import InputRefused
from schemas.i18n import Advice, Joined, Phrase
from schemas.outputs import EXCEPTIONS
from schemas.plan import Version
from schemas.site import Site
from tasks.balance import DO_NOT_DELIVER, MARKED_PICK, is_on_hold
from tasks.clock import Clock, minutes_into
from tasks.faults import some_of
from tasks.ingest import ingest, table_files
from tasks.settings import load_settings
from tasks.store import Catalogue
from tasks.validate import read_holds, validate
from tasks.wording import exception, label

_GOODS = ["pallet_id", "product_id", "lot"]
_PICK = ["truck_id", "trip", "customer_id", *_GOODS]


def held_picks(catalogue: Catalogue, version: Version) -> pd.DataFrame:
    """List a version's picks that the site's present holds catch, with their stops' columns.

    `has_left` tells those that are on the road, and `is_marked` those that its papers warn of.
    """
    site, plan = catalogue.site, version.plan
    holds = _present_holds(catalogue, version)
    picks = plan.loads[is_on_hold(_with_suppliers(site, version, holds), holds)]
    if picks.empty:
        return picks.assign(has_left=False, is_marked=False)
    picks = picks.merge(plan.stops[["truck_id", "trip", "customer_id", "customer_name", "delivers_at"]])
    marks = plan.exceptions[plan.exceptions["cause"] == DO_NOT_DELIVER]
    return picks.assign(
        has_left=_have_left(catalogue, version, picks), is_marked=_is_among(picks, marks, MARKED_PICK)
    )


def sends_held_goods(catalogue: Catalogue, version: Version) -> bool:
    """Does a version load goods that are on hold, or have any on the road without a mark?"""
    picks = held_picks(catalogue, version)
    return not (picks["has_left"] & picks["is_marked"]).all()


def with_holds_enforced(catalogue: Catalogue, version: Version) -> Version:
    """Mark the held goods that a version has on the road. Refuses one that would load any."""
    picks, plan = held_picks(catalogue, version), version.plan
    if not picks["has_left"].all():
        remedy = Advice(
            terminal=Phrase("Plan the day again, or re-plan it. If the hold is over, delete its row first."),
            desk=Phrase("Plan the day again. If the hold is over, release it first."),
        )
        raise InputRefused(Joined(" ", [loads_held_goods(picks), Phrase("Nothing was published."), remedy]))
    others = plan.exceptions[plan.exceptions["cause"] != DO_NOT_DELIVER]
    if picks.empty and len(others) == len(plan.exceptions):
        return version
    language = version.day.settings.dock.language
    marks = [
        exception("held", DO_NOT_DELIVER, do_not_deliver(pick), language, **{k: pick[k] for k in MARKED_PICK})
        for pick in picks.to_dict("records")
    ]
    exceptions = pd.concat([frame(EXCEPTIONS, marks), others], ignore_index=True)
    return replace(version, plan=replace(plan, exceptions=exceptions))


def loads_held_goods(picks: pd.DataFrame) -> Phrase:
    """Say which of `held_picks` are still to leave."""
    waiting = picks[~picks["has_left"]]
    return Phrase(
        "This plan loads {kg} kg that is on hold: {goods}, on {trucks}.",
        kg=round(float(waiting["kg"].sum()), 3),
        goods=some_of(set(map(_goods, waiting.to_dict("records")))),
        trucks=some_of(set(waiting["truck_id"])),
    )


def do_not_deliver(pick: dict[Any, Any]) -> Phrase:
    """Say what to do about one of `held_picks` that is on the road."""
    return Phrase(
        "Do not deliver: truck {truck} has {kg} kg of {product} that is on hold, {goods}, for {customer} at "
        "{time}. Call the driver. If it has been delivered, ask the customer to set it aside.",
        truck=pick["truck_id"],
        kg=pick["kg"],
        product=pick["product_id"],
        goods=_goods(pick),
        customer=label(pick["customer_id"], pick["customer_name"]),
        time=format_clock(pick["delivers_at"]),
    )


def _goods(pick: dict[Any, Any]) -> str:
    return label(pick["pallet_id"], pick["lot"])


def _present_holds(catalogue: Catalogue, version: Version) -> pd.DataFrame:
    """Read the date's holds. A faulty file releases nothing: the current plan's holds then count too."""
    site, day = catalogue.site, version.day
    settings = day.settings
    with suppress(InputRefused):
        settings = load_settings(site)
    holds, is_whole = read_holds(site, table_files(site, day.date)["holds"], settings, day.products)
    if not is_whole and (key := catalogue.find(day.date)):
        return pd.concat([holds, catalogue.load_day(key, travel=False).holds])
    return holds


def _with_suppliers(site: Site, version: Version, holds: pd.DataFrame) -> pd.DataFrame:
    """Give the picks. A supplier that only a sheet or a title names is not stored until a hold names it."""
    loads = version.plan.loads
    if (holds["supplier"] != "").any() and (loads["supplier"] == "").any():
        with suppress(InputRefused):
            arrivals = validate(ingest(site, version.day.date), skip_bad_rows=True).arrivals
            named = loads[_GOODS].merge(arrivals.drop_duplicates(_GOODS, keep=False), how="left")
            found = named["supplier"].fillna("").to_numpy()
            return loads.assign(supplier=loads["supplier"].where(loads["supplier"] != "", found))
    return loads


def _have_left(catalogue: Catalogue, version: Version, picks: pd.DataFrame) -> "pd.Series[bool]":
    """Tell the picks that a re-plan found gone, or whose time to leave has passed.

    Until the day is over, the clock counts only for what the current plan sent too: restoring a version
    cannot put on the road what was kept at the dock.
    """
    plan, trip = version.plan, ["truck_id", "trip"]
    now = minutes_into(plan.date, version.day.settings.dock.timezone, Clock().now())
    is_due = _is_among(picks, plan.routes[plan.routes["departs_at"] < now], trip)
    if is_due.any() and now < DAY_MINUTES:
        key = catalogue.find(plan.date)
        current = catalogue.load_plan(key) if key else plan
        sent = current.loads.merge(current.routes[current.routes["departs_at"] < now][trip])
        is_due &= _is_among(picks, sent if key else sent[:0], _PICK)
    departed = pd.DataFrame(plan.commitments.departed_trips if plan.commitments else (), columns=trip)
    return is_due | _is_among(picks, departed, trip)


def _is_among(rows: pd.DataFrame, others: pd.DataFrame, columns: list[str]) -> "pd.Series[bool]":
    known = set(others[columns].itertuples(index=False, name=None))
    return pd.Series(
        [row in known for row in rows[columns].itertuples(index=False, name=None)], rows.index, bool
    )
