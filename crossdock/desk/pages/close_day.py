"""Closing a day: its trucks with what is recorded of each, and one truck's signed delivery notes."""

import datetime as dt
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Form, HTTPException, Request, Response
from pydantic import ValidationError

from crossdock.desk.closing.boxes import box_name, boxes_of, place, plain_number
from crossdock.desk.closing.notes import DayNotes
from crossdock.desk.closing.rows import reported_rows
from crossdock.desk.closing.saving import BoxFault, TruckForm, TruckSaver, plan_digest
from crossdock.desk.context import Context, PageContext
from crossdock.desk.error_lines import error_lines
from crossdock.desk.published import version_of
from flows.day.close import close_day
from flows.night.plan import dock_minutes
from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Phrase
from tasks.actuals import three_costs
from tasks.clock import Clock
from tasks.limits import MB
from tasks.publish import Overtaken, held_picks, refuse_if_overtaken
from tasks.store import Catalogue

router = APIRouter(prefix="/days/{date}/close")

MOST_BOXES = 200_000
TRIES = 5
"""How often a save is laid over the record again, when colleagues save in the same moment."""


async def _sent(request: Request) -> dict[str, str]:
    """Read a form that may have far more than the usual thousand fields."""
    form = await request.form(max_fields=MOST_BOXES, max_part_size=32 * MB)
    return {name: value for name, value in form.items() if isinstance(value, str)}


@router.get("")
def trucks(context: Context, date: dt.date) -> Response:
    catalogue = Catalogue(context.site)
    if not catalogue.find(date):
        return context.render("desk/no_plan.html", date=date)
    day, until = _day_notes(catalogue, date), max(date, context.now.date())
    earlier = [key.date for key in catalogue.current() if key.date < until and key.date != date]
    return context.render(
        "desk/close/day.html",
        200,
        **_shared(day),
        ends_at=max(day.version.plan.stops["delivers_at"], default=0),
        now=dock_minutes(day.version.day, Clock()),
        planned=three_costs(day.version),
        actual=three_costs(day.version, day.actuals) if day.actuals else None,
        open_days=[past for past in reversed(earlier) if not catalogue.is_closed(past)],
    )


@router.post("")
def close(
    context: Context,
    date: dt.date,
    seen_version: Annotated[int, Form()],
    so_far: Annotated[bool, Form()] = False,
) -> Response:
    """Close the day with all that is recorded of it, or with `so_far` open it again."""
    day = _day_notes(Catalogue(context.site), date)
    refuse_if_overtaken(context.site, date, seen_version)
    if not so_far and (unanswered := [note for note in day.notes if note.unanswered]):
        raise InputRefused(
            Phrase(
                "{stop} had goods that were stranded or on hold. Open its truck, and say what the customer "
                "kept.",
                stop=place(unanswered[0]),
            )
        )
    seen = seen_version, day.actuals.number if day.actuals else 0
    rows = [row.cells for row in reported_rows(day, set())]
    closing = close_day(context.site, date, rows, so_far=so_far, seen=seen)
    notice = Phrase("The day is open again.") if so_far else Phrase("The day is closed.")
    return context.redirect(f"/days/{date}/close", notice, closing.warnings)


@router.get("/notes")
def notes(context: Context, date: dt.date, truck_id: str = "") -> Response:
    day = _day_notes(Catalogue(context.site), date)
    if truck_id not in (by_truck := day.by_truck()):
        raise HTTPException(404)
    # A stop that is still to come must stay free for a re-plan.
    now = dock_minutes(day.version.day, Clock())
    due = [note for note in by_truck[truck_id] if note.delivers_at is not None and note.delivers_at <= now]
    ticks = {box_name("is_recorded", note): "yes" for note in due}
    return _notes_page(context, day, TruckForm(truck_id=truck_id), ticks)


@router.post("/notes")
def save(context: Context, date: dt.date, sent: Annotated[dict[str, str], Depends(_sent)]) -> Response:
    """Record one truck's notes. A refusal shows them again, with all that was typed."""
    try:
        form = TruckForm.model_validate(sent)
    except ValidationError:
        raise HTTPException(400) from None
    changes, faults = form.changes(sent), []
    for _ in range(TRIES):
        day = _day_notes(Catalogue(context.site), date)
        saver = TruckSaver(day, form, context.language)
        try:
            closing = saver.save(context.site, changes)
        except CrossdockError as error:
            faults = [BoxFault(line) for line in error_lines(error)]
            if isinstance(error, Overtaken):
                continue
            break
        if faults := saver.faults:
            break
        url = _after(day, form.truck_id, "next" in sent)
        if closing and closing.is_new:
            return context.redirect(url, Phrase("The notes are saved."), closing.warnings)
        return context.redirect(url, Phrase("Nothing was changed, so nothing was saved."))
    return _notes_page(context, _day_notes(Catalogue(context.site), date), form, changes, faults)


def _day_notes(catalogue: Catalogue, date: dt.date) -> DayNotes:
    version = version_of(catalogue, date)
    return DayNotes(version, catalogue.load_actuals(date), held_picks(catalogue, version))


def _after(day: DayNotes, truck_id: str, to_next_truck: bool) -> str:
    url, trucks = f"/days/{day.version.day.date}/close", [key for key in day.by_truck() if key]
    following = dict(pairwise(trucks)).get(truck_id) if to_next_truck else None
    return f"{url}/notes?{urlencode({'truck_id': following})}" if following else url


def _shared(day: DayNotes) -> dict[str, object]:
    fleet = day.version.day.trucks
    return {
        "date": day.version.day.date,
        "day": day,
        "trucks": day.by_truck(),
        "drivers": dict(zip(fleet["truck_id"], fleet["driver"], strict=True)),
        "place": place,
    }


def _notes_page(
    context: PageContext,
    day: DayNotes,
    form: TruckForm,
    typed: dict[str, str],
    faults: Sequence[BoxFault] = (),
) -> Response:
    own = day.by_truck().get(form.truck_id, [])
    takers = own if form.truck_id else [*own, *day.without_a_note()]
    shown = {name: text for name, box in boxes_of(own).items() if (text := box.text(context.language))}
    return context.render(
        "desk/close/notes.html",
        400 if faults else 200,
        **_shared(day),
        notes=own,
        sent=form,
        other_notes=[(box_name("note", note), note.label) for note in takers],
        seen_plan=plan_digest(own),
        shown=shown,
        values=shown | typed,
        faults=faults,
        box_name=box_name,
        plain_number=plain_number,
    )
