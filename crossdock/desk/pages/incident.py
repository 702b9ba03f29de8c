"""A breakdown or a late change: a short form, then the trips that have left, and only then a new plan."""

import datetime as dt
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Form, Query, Response
from pydantic import BaseModel, field_validator

from crossdock.desk.checking import check_files
from crossdock.desk.context import Context
from crossdock.desk.planning import start_planning
from crossdock.desk.published import time_of_replan, version_of
from flows.day.publish import trips_gone
from flows.night.plan import dock_minutes
from schemas.amendments import AMENDMENT, Amendment, PinChange
from schemas.clock import format_clock, parse_clock
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.request import PlanRequest, Replan
from tasks.amend import describe_amendment
from tasks.clock import Clock
from tasks.store import Catalogue

router = APIRouter()

FAR_FROM_THE_CLOCK_MINUTES = 60


class IncidentForm(BaseModel):
    """What the planner reports: the time, the trucks that are out, and those that have not left."""

    now: str = ""
    out: list[str] = []
    not_left: list[str] = []
    seen_version: int = 0
    lifts_pins: bool = False
    """No longer read, since pins to a truck that is out always lapse."""
    change: str = ""
    """An amendment from the page “Phoned in”, as JSON."""

    @field_validator("change")
    @classmethod
    def _is_phoned_in(cls, change: str) -> str:
        if change and isinstance(AMENDMENT.validate_json(change), PinChange):
            raise ValueError(change)
        return change

    @property
    def amendments(self) -> list[Amendment]:
        return [AMENDMENT.validate_json(self.change)] if self.change else []

    @property
    def minutes(self) -> int:
        try:
            return parse_clock(self.now)
        except ValueError:
            raise InputRefused(
                Phrase("This is not a time from 00:00 to 48:00. Write it like 06:30.")
            ) from None


@router.get("/days/{date}/incident")
def ask(context: Context, date: dt.date, form: Annotated[IncidentForm, Query()]) -> Response:
    catalogue = Catalogue(context.site)
    if not catalogue.find(date):
        return context.render("desk/no_plan.html", date=date)
    version = version_of(catalogue, date)
    now, fixed = time_of_replan(version), version.plan.commitments
    return context.render(
        "desk/incident.html",
        date=date,
        version=version,
        now=form.now or ("" if now is None else format_clock(now)),
        change=form.change,
        out=form.out,
        trucks=version.day.trucks.to_dict("records"),
        leaves_at=version.plan.routes.groupby("truck_id")["departs_at"].min().to_dict(),
        already_out=fixed.without_trucks if fixed else {},
    )


@router.get("/days/{date}/incident/trips")
def show_trips(context: Context, date: dt.date, form: Annotated[IncidentForm, Query()]) -> Response:
    version, now = version_of(Catalogue(context.site), date), form.minutes
    gone = trips_gone(context.site, date, Replan(now))
    clock = dock_minutes(version.day, Clock())
    pins = (check_files(context.site, date, skip_bad_rows=True).day or version.day).pins
    is_far = date == context.now.date() and abs(now - clock) > FAR_FROM_THE_CLOCK_MINUTES
    return context.render(
        "desk/departed_trips.html",
        date=date,
        version=version,
        now=now,
        out=form.out,
        gone=gone.to_dict("records"),
        latest=gone.groupby("truck_id")["trip"].max().to_dict(),
        to_leave=len(version.plan.routes) - len(gone),
        pinned=sorted(set(pins["customer_id"][pins["truck_id"].isin(form.out)])),
        clock=clock if is_far else None,
        change=form.change,
        phoned_in=[describe_amendment(amendment, version.day) for amendment in form.amendments],
    )


@router.post("/days/{date}/incident")
def plan_again(context: Context, date: dt.date, form: Annotated[IncidentForm, Form()]) -> Response:
    remarks = version_of(Catalogue(context.site), date).day.remarks
    # Rows that the plan did without must not stand in the way now.
    skip_bad_rows = bool((remarks["kind"] == "bad_row").any())
    options = replace(context.desk.options, skip_bad_rows=skip_bad_rows)
    replan = Replan(form.minutes, form.out, form.not_left)
    asked = PlanRequest(date, options, replan, seen_version=form.seen_version, amendments=form.amendments)
    return start_planning(context, asked, back=f"/days/{date}/incident")
