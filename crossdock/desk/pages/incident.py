"""A breakdown or a late change: a short form, then the trips that have left, and only then a new plan."""

import datetime as dt
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Form, Query, Response
from pydantic import BaseModel

from crossdock.desk.checking import check_files
from crossdock.desk.context import Context
from crossdock.desk.planning import start_planning
from crossdock.desk.published import version_of
from flows.day.publish import trips_gone
from flows.day.publish_edits import lift_pins
from flows.night.plan import dock_minutes
from schemas.clock import LAST_MINUTE, format_clock, parse_clock
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.request import PlanRequest, Replan
from tasks.clock import Clock
from tasks.input_folder import InputFolder
from tasks.publish import refuse_if_overtaken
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
    clock, fixed = dock_minutes(version.day, Clock()), version.plan.commitments
    # In the hours before the day begins nothing has left, which 00:00 says too.
    usual = format_clock(max(0, clock)) if -LAST_MINUTE // 4 < clock <= LAST_MINUTE * 3 // 4 else ""
    return context.render(
        "desk/incident.html",
        date=date,
        version=version,
        now=form.now or usual,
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
    )


@router.post("/days/{date}/incident")
def plan_again(context: Context, date: dt.date, form: Annotated[IncidentForm, Form()]) -> Response:
    remarks = version_of(Catalogue(context.site), date).day.remarks
    # Rows that the plan did without must not stand in the way now.
    skip_bad_rows = bool((remarks["kind"] == "bad_row").any())
    if form.lifts_pins and (day := check_files(context.site, date, skip_bad_rows=True).day):
        refuse_if_overtaken(context.site, date, form.seen_version)
        lift_pins(day, form.out, InputFolder(context.site, date).put_pins)
    options = replace(context.desk.options, skip_bad_rows=skip_bad_rows)
    replan = Replan(form.minutes, form.out, form.not_left)
    asked = PlanRequest(date, options, replan, seen_version=form.seen_version)
    return start_planning(context, asked, back=f"/days/{date}/incident")
