"""A day's files: what came, what is wrong with it, and the button that plans it."""

import datetime as dt
from dataclasses import replace
from typing import Annotated
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Form, Response

from crossdock.desk.checking import CheckResult, check_files
from crossdock.desk.context import Context
from crossdock.desk.listing import listed_files
from crossdock.desk.planning import start_planning
from crossdock.desk.published import is_on_the_road, version_of
from flows.day.state import day_state
from schemas.day import Balance, Day
from schemas.i18n import Phrase, decode_phrase
from schemas.inputs import DAILY_TABLES
from schemas.request import PlanRequest
from schemas.settings import Settings
from schemas.site import Site
from tasks.dropped_files import DroppedFiles
from tasks.explain import why_no_delivery
from tasks.input_folder import InputFolder
from tasks.publish import refuse_if_overtaken, stale_dates
from tasks.store import Catalogue
from tasks.wording import labels

router = APIRouter()

TIMES_LONGER = 3
LEAST_LONGER_SECONDS = 60


@router.get("/days/{date}")
def day(context: Context, date: dt.date) -> Response:
    return context.redirect(f"/days/{date}/{'plan' if Catalogue(context.site).find(date) else 'files'}")


@router.get("/days/{date}/files")
def files(context: Context, date: dt.date, skip_bad_rows: bool = False) -> Response:
    inputs, settings, catalogue = InputFolder(context.site, date), context.settings, Catalogue(context.site)
    missing = [table for table in DAILY_TABLES if not inputs.files(table)]
    has_any = len(missing) < len(DAILY_TABLES)
    found = check_files(context.site, date, skip_bad_rows=skip_bad_rows) if has_any else CheckResult()
    # A file that is still to come is the next step, and no fault.
    faults = found.fault_lines(lambda file: not (missing and file == context.site.label(inputs.folder)))
    key = catalogue.find(date)
    return context.render(
        "desk/files.html",
        date=date,
        inputs=inputs,
        files=listed_files(inputs, settings),
        drops=DroppedFiles.waiting(inputs),
        replaced=inputs.replaced(ZoneInfo(settings.dock.timezone)),
        no_delivery=found.day and found.supply and why_no_delivery(found.day, found.supply),
        missing=missing,
        faults=faults,
        checked=_figures(found.day, found.supply) if found.day and found.supply else None,
        skip_bad_rows=skip_bad_rows,
        seen_version=key.number if key else 0,
        state=day_state(context.site, date, catalogue) if key else None,
        is_planned=bool(key and found.is_planned_in(version_of(catalogue, date))),
        guessed_masters=_guessed_masters(context.site, settings) if _has_guesses(found.day) else [],
        is_on_the_road=is_on_the_road(catalogue, date),
    )


@router.post("/days/{date}/plan")
def plan(
    context: Context,
    date: dt.date,
    seen_version: Annotated[int, Form()],
    skip_bad_rows: Annotated[bool, Form()] = False,
    longer: Annotated[bool, Form()] = False,
    stale_days: Annotated[bool, Form()] = False,
) -> Response:
    """Plan a day. With `stale_days`, the stale days that it builds on are planned first."""
    catalogue = Catalogue(context.site)
    earlier = stale_dates(catalogue, date)[:-1] if stale_days else []
    if under_way := next((each for each in (*earlier, date) if is_on_the_road(catalogue, each)), None):
        message = Phrase(
            "Trucks may be loading or gone, so nothing was planned yet. First say which have left."
        )
        return context.redirect(f"/days/{under_way}/incident", warnings=[message])
    if stale_days:
        skip_bad_rows = version_of(catalogue, date).options.skip_bad_rows
    options = replace(context.desk.options, skip_bad_rows=skip_bad_rows)
    if longer:
        last = version_of(catalogue, date).plan.solver.seconds
        options = replace(
            options, seconds=max(LEAST_LONGER_SECONDS, round(TIMES_LONGER * last)), iterations=None
        )
    asked = PlanRequest(date, options, seen_version=seen_version, only_if_better=longer)
    refuse_if_overtaken(context.site, date, seen_version if earlier else None)
    first = [
        PlanRequest(
            old.day.date, replace(options, skip_bad_rows=old.options.skip_bad_rows), seen_version=old.number
        )
        for old in (version_of(catalogue, each) for each in earlier)
    ]
    return start_planning(context, asked, back=f"/days/{date}/files", first=first)


def _has_guesses(day: Day | None) -> bool:
    return day is not None and bool((day.remarks["kind"] == "unconfirmed").any())


def _guessed_masters(site: Site, settings: Settings) -> list[str]:
    return [file.name for file in listed_files(InputFolder(site), settings) if file.needs_a_look]


def _figures(day: Day, supply: Balance) -> dict[str, object]:
    products = supply.products.sort_values(["shortage_kg", "surplus_kg"], ascending=False, kind="stable")
    return {
        "day": day,
        "customers": supply.lines["customer_id"].nunique(),
        "lines": len(supply.lines),
        "pallets": len(supply.pallets.drop_duplicates(["pallet_id", "supplier"])),
        "products": products.to_dict("records"),
        "totals": products.sum(numeric_only=True).to_dict(),
        "product_labels": labels(day.products, "product_id"),
        "held": supply.pallets[supply.pallets["held"] != ""].to_dict("records"),
        "remarks": day.remarks.assign(message=day.remarks["message_phrase"].map(decode_phrase)).to_dict(
            "records"
        ),
    }
