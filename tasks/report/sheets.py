"""The papers to print: sheets.html for the dock and the drivers, and notes.html for customers to sign."""

from collections.abc import Callable, Iterator

from schemas.plan import Version
from tasks.report.distances import trip_distances
from tasks.report.doors import door_schedule
from tasks.report.drops import order_numbers
from tasks.report.files import File
from tasks.report.fleet import Stop, TruckView, trucks_on_the_road
from tasks.report.pages import render
from tasks.report.records import names

MOST_ROWS_A_FILE = 6000
"""A browser is slow to open many more, so a larger day is printed from several files."""
ROWS_A_STOP = 8
"""What a stop's headings weigh, in rows."""


def sheet_files(version: Version) -> Iterator[File]:
    """Draw the loading lists and the drivers' sheets."""
    trucks = trucks_on_the_road(version)
    suppliers = version.day.arrivals.groupby("pallet_id")["supplier"].nunique()
    return _in_files(
        "sheets",
        version,
        trucks,
        lambda stop: len(stop.picks),
        doors=door_schedule(trucks),
        distances=trip_distances(version.day, trucks),
        shared_pallet_ids=set(suppliers.index[suppliers > 1]),
    )


def note_files(version: Version) -> Iterator[File]:
    """Draw the delivery notes."""
    return _in_files(
        "notes",
        version,
        trucks_on_the_road(version),
        lambda stop: max(len(stop.lines), len(stop.picks)),
        order_numbers=order_numbers(version.day.orders),
    )


def _in_files(
    paper: str, version: Version, trucks: list[TruckView], rows: Callable[[Stop], int], **values: object
) -> Iterator[File]:
    """Draw a paper as PAPER.html, or if it is long as several files which PAPER.html lists."""
    values |= {"version": version, "plan": version.plan}
    values |= {"product_names": names(version.day.products, "product_id")}

    def page(shown: list[TruckView], **more: object) -> bytes:
        return render(f"sheets/{paper}.html", version.day.settings, trucks=shown, **values | more)

    parts = {f"{paper}-{number}.html": part for number, part in enumerate(_parts(trucks, rows), 1)}
    if len(parts) == 1:
        yield f"{paper}.html", page(trucks, parts={})
        return
    for name, part in parts.items():
        yield name, page(part, parts={}, doors={})
    yield f"{paper}.html", page([], parts=parts)


def _parts(trucks: list[TruckView], rows: Callable[[Stop], int]) -> list[list[TruckView]]:
    """Share the trucks out among files. A truck's papers stay together."""
    parts: list[list[TruckView]] = [[]]
    filled = 0
    for truck in trucks:
        size = sum(ROWS_A_STOP + rows(stop) for stop in truck.stops)
        if filled and filled + size > MOST_ROWS_A_FILE:
            parts.append([])
            filled = 0
        parts[-1].append(truck)
        filled += size
    return parts
