"""Step 8, what people look at: the planner's report, the sheets for dock and drivers, and the workbook."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tasks.report.files import write_whole

if TYPE_CHECKING:
    import pandas as pd

    from schemas.plan import Version
    from schemas.settings import Settings


def draw_trends(path: Path, settings: Settings, days: Sequence[Mapping[str, Any]]) -> None:
    """Write the page of trends. `days` has one record for each planned day, oldest first."""
    from tasks.report.trends import trends_page

    write_whole(path, trends_page(settings, days))


def draw(
    folder: Path,
    version: Version,
    changes: pd.DataFrame | None,
    recent: Sequence[tuple[dt.date, dict[str, float]]],
) -> list[str]:
    """Write the three files into `folder`, and return a warning for each that could not be drawn."""

    # Imported late, so that trends need no pandas and a broken library costs only its own file.
    def workbook() -> bytes:
        from tasks.report.workbook import plan_workbook

        return plan_workbook(version, changes)

    def sheets() -> bytes:
        from tasks.report.sheets import sheets_page

        return sheets_page(version)

    def report() -> bytes:
        from tasks.report.overview import report_page

        return report_page(version, changes, recent, neighbours=[file.name for file in folder.iterdir()])

    # The report comes last, as it links to the others.
    drawings: dict[str, Callable[[], bytes]] = {
        "plan.xlsx": workbook,
        "sheets.html": sheets,
        "report.html": report,
    }
    warnings = []
    for name, drawing in drawings.items():
        try:
            write_whole(folder / name, drawing())
        except Exception as error:  # No fault in a drawing may cost the plan.
            cause = f"{type(error).__name__}: {error}"
            warnings.append(f"{name} could not be drawn ({cause}). The plan itself is not affected.")
    return warnings
