"""sheets.html: a loading list and a driver's sheet for every trip."""

from schemas.plan import Version
from tasks.report.fleet import names, trucks_on_the_road
from tasks.report.pages import render


def sheets_page(version: Version) -> bytes:
    suppliers = version.day.arrivals.groupby("pallet_id")["supplier"].nunique()
    return render(
        "sheets/page.html",
        version.day.settings,
        version=version,
        plan=version.plan,
        trucks=trucks_on_the_road(version),
        product_names=names(version.day.products, "product_id"),
        shared_pallet_ids=set(suppliers.index[suppliers > 1]),
    )
