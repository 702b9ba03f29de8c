"""sheets.html: a loading list and a driver's sheet for every trip, and the schedule of the doors."""

from schemas.plan import Version
from tasks.report.doors import door_schedule
from tasks.report.fleet import trucks_on_the_road
from tasks.report.pages import render
from tasks.report.records import names


def sheets_page(version: Version) -> bytes:
    suppliers = version.day.arrivals.groupby("pallet_id")["supplier"].nunique()
    trucks = trucks_on_the_road(version)
    return render(
        "sheets/page.html",
        version.day.settings,
        version=version,
        plan=version.plan,
        trucks=trucks,
        doors=door_schedule(trucks),
        product_names=names(version.day.products, "product_id"),
        shared_pallet_ids=set(suppliers.index[suppliers > 1]),
    )
