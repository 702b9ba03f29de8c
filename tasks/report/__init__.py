"""Step 8, what people look at: the report, the papers to print, the customers' messages and the workbook."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from schemas.i18n import Phrase
from tasks.failures import failure_cause
from tasks.report.files import File, write_whole

if TYPE_CHECKING:
    import jinja2
    import pandas as pd

    from schemas.plan import Plan, Version
    from schemas.settings import Settings
    from schemas.simulation import Simulation
    from schemas.told import Told
    from tasks.report.messages import CustomerMessage


def page_templates(language: str, *packages: str) -> jinja2.Environment:
    """Load the report's templates and filters. Those in each package's `templates` folder come first."""
    from tasks.report.pages import environment

    return environment(language, *packages)


def plan_values(
    version: Version,
    changes: pd.DataFrame | None = None,
    recent: Sequence[tuple[dt.date, dict[str, float]]] = (),
    previous: Plan | None = None,
    *,
    whole_fleet: bool = False,
) -> dict[str, Any]:
    """Work out all that the templates under `report/` need. The first arguments are those of `draw`.

    `whole_fleet` is for editing: idle trucks get a lane, and every truck keeps its colour from plan to plan.
    """
    from tasks.report.overview import report_values

    return report_values(version, changes, recent, previous, whole_fleet)


def messages_to_customers(version: Version, told: Told | None = None) -> list[CustomerMessage]:
    """Write each customer's message, and compare it with what that customer was told."""
    from schemas.told import NOTHING_TOLD
    from tasks.report.messages import customer_messages

    return customer_messages(version, told or NOTHING_TOLD)


def trend_values(days: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """Work out all that the templates under `trends/` need, except `dock`."""
    from tasks.report.trends import chart_values

    return chart_values(days)


def simulation_values(simulation: Simulation) -> dict[str, Any]:
    """Work out all that the templates under `simulation/` need, except `dock`."""
    from tasks.report.simulation import side_by_side

    return side_by_side(simulation)


def simulation_page(simulation: Simulation) -> bytes:
    """Draw a simulation's report as one HTML page."""
    from tasks.report.pages import render

    return render("simulation/page.html", simulation.settings, **simulation_values(simulation))


def workbook_of(tables: Mapping[str, tuple[Sequence[str], Sequence[Sequence[Any]]]]) -> bytes:
    """Make a workbook from each sheet's headers and rows."""
    from tasks.report.answer_workbook import tables_workbook

    return tables_workbook(tables)


def draw_trends(path: Path, settings: Settings, days: Sequence[Mapping[str, Any]]) -> None:
    """Write the page of trends. `days` has one record for each planned day, oldest first."""
    from tasks.report.pages import render

    write_whole(path, render("trends/page.html", settings, **trend_values(days)))


def draw(
    folder: Path,
    version: Version,
    changes: pd.DataFrame | None,
    recent: Sequence[tuple[dt.date, dict[str, float]]],
    previous: Plan | None = None,
    told: Told | None = None,
) -> list[Phrase]:
    """Write the papers into `folder`, and return a warning for each that could not be drawn.

    `changes` are against `previous`, the plan of the version before. The messages are against `told`.
    """
    said = cache(lambda: messages_to_customers(version, told))

    # Imported late, so that trends need no pandas and a broken library costs only its own file.
    def workbook() -> Iterator[File]:
        from tasks.report.workbook import plan_workbook

        yield "plan.xlsx", plan_workbook(version, changes, said())

    def sheets() -> Iterator[File]:
        from tasks.report.sheets import sheet_files

        return sheet_files(version)

    def notes() -> Iterator[File]:
        from tasks.report.sheets import note_files

        return note_files(version)

    def messages() -> Iterator[File]:
        yield page("messages", version=version, messages=said())

    def report() -> Iterator[File]:
        neighbours = [file.name for file in folder.iterdir()]
        yield page("report", neighbours=neighbours, **plan_values(version, changes, recent, previous))

    def page(name: str, **values: object) -> File:
        from tasks.report.pages import render

        return f"{name}.html", render(f"{name}/page.html", version.day.settings, **values)

    # The report comes last, as it links to the others.
    drawings = {
        "plan.xlsx": workbook,
        "sheets.html": sheets,
        "notes.html": notes,
        "messages.html": messages,
        "report.html": report,
    }
    warnings = []
    for name, drawing in drawings.items():
        try:
            for file_name, content in drawing():
                write_whole(folder / file_name, content)
        except Exception as error:  # No fault in a drawing may cost the plan.
            cause = failure_cause(error) if isinstance(error, OSError) else f"{type(error).__name__}: {error}"
            warnings.append(
                Phrase(
                    "{name} could not be drawn ({cause}). The plan itself is not affected.",
                    name=name,
                    cause=cause,
                )
            )
    return warnings
