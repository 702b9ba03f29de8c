"""A breakdown or a late change: a short form, then the trips that have left, and only then a new plan."""

import datetime as dt
from dataclasses import replace
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Query, Response
from pydantic import BaseModel, field_validator

from crossdock.desk.context import Context, PageContext
from crossdock.desk.error_lines import error_lines
from crossdock.desk.planning import start_planning
from crossdock.desk.published import time_of_replan, version_of
from flows.day.incident import preview_replan
from flows.day.publish import trips_gone
from flows.night.plan import dock_minutes
from schemas.amendments import AMENDMENT, Amendment, PinChange, TruckOut
from schemas.clock import format_clock, parse_clock
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.plan import Commitments, Version
from schemas.request import PlanRequest, Replan
from tasks.amend import describe_amendment, in_force
from tasks.clock import Clock
from tasks.solve import Contradictions
from tasks.store import Catalogue

router = APIRouter()

FAR_FROM_THE_CLOCK_MINUTES = 60


class IncidentForm(BaseModel):
    """What the planner reports: the time, trucks that are out, late or back, and trips that have not left."""

    now: str = ""
    out: list[str] = []
    not_left: list[str] = []
    seen_version: int = 0
    lifts_pins: bool = False
    """No longer read, since pins to a truck that is out always lapse."""
    change: str = ""
    """An amendment from the page “Phoned in”, as JSON."""
    late_truck: str = ""
    late_minutes: str = ""
    back: list[str] = []

    @field_validator("change")
    @classmethod
    def _is_phoned_in(cls, change: str) -> str:
        if change and isinstance(AMENDMENT.validate_json(change), PinChange):
            raise ValueError(change)
        return change

    @property
    def amendments(self) -> list[Amendment]:
        return [AMENDMENT.validate_json(self.change)] if self.change else []

    def query(self, *without: str) -> str:
        """Write what was filled in, for a link to either page."""
        filled = self.model_dump(exclude_defaults=True, exclude={"seen_version", *without})
        return urlencode(filled, doseq=True)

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
    return _form_page(context, version_of(catalogue, date), form, [])


@router.get("/days/{date}/incident/trips")
def show_trips(context: Context, date: dt.date, form: Annotated[IncidentForm, Query()]) -> Response:
    version = version_of(Catalogue(context.site), date)
    try:
        day, contradictions = preview_replan(context.site, version, _request(context, version, form))
    except InputRefused as refused:
        return _form_page(context, version, form, error_lines(refused))
    return _trips_page(context, version, form, day, contradictions, is_refused=False)


@router.post("/days/{date}/incident")
def plan_again(context: Context, date: dt.date, form: Annotated[IncidentForm, Form()]) -> Response:
    version = version_of(Catalogue(context.site), date)
    asked = _request(context, version, form)
    # The run itself tells someone who has been overtaken.
    if form.seen_version == version.number:
        try:
            day, contradictions = preview_replan(context.site, version, asked)
        except InputRefused as refused:
            return _form_page(context, version, form, error_lines(refused))
        if contradictions:
            return _trips_page(context, version, form, day, contradictions, is_refused=True)
    return start_planning(context, asked, back=f"/days/{date}/incident/trips?{form.query()}")


def _request(context: PageContext, version: Version, form: IncidentForm) -> PlanRequest:
    # Rows that the plan did without must not stand in the way now.
    skip_bad_rows = bool((version.day.remarks["kind"] == "bad_row").any())
    options = replace(context.desk.options, skip_bad_rows=skip_bad_rows)
    late = [f"{form.late_truck}:{form.late_minutes}"] if form.late_truck or form.late_minutes else []
    replan = Replan(form.minutes, form.out, form.not_left, late, form.back)
    return PlanRequest(
        version.day.date, options, replan, seen_version=form.seen_version, amendments=form.amendments
    )


def _form_page(context: PageContext, version: Version, form: IncidentForm, refusal: list[Phrase]) -> Response:
    now, fixed = time_of_replan(version), version.plan.commitments or Commitments(0)
    all_day = {entry.truck_id for entry in in_force(version.day.amendments) if isinstance(entry, TruckOut)}
    return context.render(
        "desk/incident.html",
        400 if refusal else 200,
        date=version.day.date,
        version=version,
        form=form,
        refusal=refusal,
        now=form.now or ("" if now is None else format_clock(now)),
        trucks=version.day.trucks.to_dict("records"),
        leaves_at=version.plan.routes.groupby("truck_id")["departs_at"].min().to_dict(),
        already_out=fixed.without_trucks,
        may_come_back=sorted({*fixed.without_trucks, *all_day}),
        late={delay.truck_id: 0 if delay.is_repair else delay.minutes for delay in fixed.delays},
    )


def _trips_page(
    context: PageContext,
    version: Version,
    form: IncidentForm,
    day: Day,
    contradictions: Contradictions,
    *,
    is_refused: bool,
) -> Response:
    date, now, pins = version.day.date, form.minutes, day.pins
    gone = trips_gone(context.site, date, Replan(now))
    clock = dock_minutes(version.day, Clock())
    is_far = date == context.now.date() and abs(now - clock) > FAR_FROM_THE_CLOCK_MINUTES
    findings = {(due.truck_id, due.trip): found for due, found in contradictions.items()}
    trips = [
        trip | {"findings": findings.get((trip["truck_id"], trip["trip"]), [])}
        for trip in gone.to_dict("records")
    ]
    in_question = {*form.out, *(due.truck_id for due in contradictions)}
    return context.render(
        "desk/departed_trips.html",
        400 if is_refused else 200,
        date=date,
        version=version,
        form=form,
        is_refused=is_refused,
        now=now,
        gone=sorted(trips, key=lambda trip: trip["truck_id"] not in in_question),
        is_contradicted=bool(contradictions),
        to_leave=len(version.plan.routes) - len(gone),
        pinned=sorted(set(pins["customer_id"][pins["truck_id"].isin(form.out)])),
        clock=clock if is_far else None,
        phoned_in=[describe_amendment(amendment, version.day) for amendment in form.amendments],
    )
