"""A day's files: what came, what is wrong with it, and the button that plans it."""

import datetime as dt
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Form, Response

from crossdock.desk.checking import Findings, findings
from crossdock.desk.listing import listed_files
from crossdock.desk.planning import start_planning
from crossdock.desk.published import is_on_the_road, version_of
from crossdock.desk.visit import Visiting
from schemas.day import Balance, Day
from schemas.i18n import Phrase
from schemas.inputs import DAILY_TABLES
from schemas.request import PlanRequest
from tasks.input_folder import InputFolder
from tasks.store import Catalogue
from tasks.wording import labels

router = APIRouter()

TIMES_LONGER = 3
LEAST_LONGER_SECONDS = 60


@router.get("/days/{date}")
def day(visit: Visiting, date: dt.date) -> Response:
    return visit.go(f"/days/{date}/{'plan' if Catalogue(visit.site).find(date) else 'files'}")


@router.get("/days/{date}/files")
def files(visit: Visiting, date: dt.date, skip_bad_rows: bool = False) -> Response:
    shelf, settings, catalogue = InputFolder(visit.site, date), visit.settings, Catalogue(visit.site)
    missing = [table for table in DAILY_TABLES if not shelf.files(table)]
    has_any = len(missing) < len(DAILY_TABLES)
    found = findings(visit.site, date, skip_bad_rows=skip_bad_rows) if has_any else Findings()
    # A file that is still to come is the next step, and no fault.
    of_the_folder = f"{visit.site.label(shelf.folder)}:"
    key = catalogue.find(date)
    return visit.page(
        "desk/files.html",
        date=date,
        shelf=shelf,
        files=listed_files(shelf, settings),
        missing=missing,
        faults=[line for line in found.faults if not (missing and str(line).startswith(of_the_folder))],
        checked=_figures(found.day, found.supply) if found.day and found.supply else None,
        skip_bad_rows=skip_bad_rows,
        seen_version=key.number if key else 0,
        is_planned=bool(key and found.are_those_of(version_of(catalogue, date))),
        is_on_the_road=is_on_the_road(catalogue, date),
    )


@router.post("/days/{date}/plan")
def plan(
    visit: Visiting,
    date: dt.date,
    seen_version: Annotated[int, Form()],
    skip_bad_rows: Annotated[bool, Form()] = False,
    longer: Annotated[bool, Form()] = False,
) -> Response:
    catalogue = Catalogue(visit.site)
    if is_on_the_road(catalogue, date):
        words = Phrase(
            "Trucks may be loading or gone, so nothing was planned yet. First say which have left."
        )
        return visit.go(f"/days/{date}/incident", warnings=[words])
    options = replace(visit.desk.options, skip_bad_rows=skip_bad_rows)
    if longer:
        last = version_of(catalogue, date).plan.solver.seconds
        options = replace(
            options, seconds=max(LEAST_LONGER_SECONDS, round(TIMES_LONGER * last)), iterations=None
        )
    asked = PlanRequest(date, options, seen_version=seen_version)
    return start_planning(visit, asked, back=f"/days/{date}/files")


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
        "remarks": day.remarks.to_dict("records"),
    }
