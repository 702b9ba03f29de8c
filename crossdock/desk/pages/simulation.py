"""Trying out or forecasting a range of days. The latest result is kept while the desk runs."""

import datetime as dt
import shutil
import tempfile
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import tomlkit
from fastapi import APIRouter, File, Form, HTTPException, Response, UploadFile

from crossdock.desk.context import Context, PageContext
from crossdock.desk.downloads import attachment
from crossdock.desk.jobs import Job, JobResult
from crossdock.desk.settings_form import PRICES, parse_price
from crossdock.desk.state import Desk
from crossdock.desk.uploads import named_uploads
from flows.batch.simulation import DAYS, PAGE, simulate
from flows.runtime.server import served_prefect
from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Phrase
from schemas.simulation import Simulation
from schemas.site import Site
from tasks.cells import plain_number
from tasks.input_folder import InputFolder, inbox_dates
from tasks.report import simulation_page, simulation_values
from tasks.simulation import days_table

router = APIRouter()

URL = "/simulation"
MOST_DAYS = 366
SETTINGS = PRICES | {
    ("terms", "habit_cost"): Phrase("Taking a customer off its usual truck"),
    ("terms", "fair_days"): Phrase("Days over which cuts take turns"),
    ("dock", "look_ahead_days"): Phrase("Days to keep goods for"),
}


@router.get(URL)
def show(context: Context) -> Response:
    last, found = max(inbox_dates(context.site), default=context.now.date()), _latest(context)
    now = {key: getattr(getattr(context.settings, section), key) for section, key in SETTINGS}
    return context.render(
        "desk/simulation.html",
        first=min(found.as_is.days) if found else last - dt.timedelta(6),
        last=max(found.as_is.days) if found else last,
        tables=InputFolder(context.site).tables,
        boxes=[
            (label, "" if now[key] is None else plain_number(now[key]))
            for (_, key), label in SETTINGS.items()
        ],
        **(simulation_values(found) if found else {"simulation": None}),
    )


@router.post(URL)
def start(
    context: Context,
    first: Annotated[dt.date, Form()],
    last: Annotated[dt.date, Form()],
    table: Annotated[str, Form()] = "trucks",
    files: Annotated[list[UploadFile] | None, File()] = None,
    setting: Annotated[list[str] | None, Form()] = None,
) -> Response:
    if not 0 <= (last - first).days < MOST_DAYS:
        raise InputRefused(Phrase("Choose a last day from the first day to a year after it."))
    with ExitStack() as undo:
        folder = Path(tempfile.mkdtemp(prefix="crossdock-")).resolve()
        undo.callback(shutil.rmtree, folder, ignore_errors=True)
        site = replace(
            context.site, overlay=_what_if(Site(folder / "what-if"), table, files or [], setting or [])
        )

        def work(job: Job) -> JobResult:
            try:
                context.request.app.state.simulation = _run(
                    context.desk, site, first, last, folder / "out", job
                )
            finally:
                shutil.rmtree(folder, ignore_errors=True)
            return JobResult(URL)

        started = context.start_job(Phrase("Simulation"), work, subject="simulation", back=URL)
        undo.pop_all()
    return started


@router.get(URL + "/{name}")
def download(context: Context, name: str) -> Response:
    if not (found := _latest(context)) or name not in (DAYS, PAGE):
        raise HTTPException(404)
    return attachment(name, days_table(found.scenarios[-1]) if name == DAYS else simulation_page(found))


def _latest(context: PageContext) -> Simulation | None:
    return getattr(context.request.app.state, "simulation", None)


def _what_if(overlay: Site, table: str, files: list[UploadFile], boxes: list[str]) -> Path | None:
    if any(upload.filename for upload in files):
        for file in named_uploads(inputs := InputFolder(overlay), table, files):
            inputs.add(file.name, file.content)
    sections: dict[str, dict[str, float]] = {}
    for ((section, key), label), text in zip(SETTINGS.items(), boxes, strict=False):
        if (value := parse_price(text.replace(" ", ""), label)) is not None:
            sections.setdefault(section, {})[key] = value
    if sections:
        overlay.root.mkdir(exist_ok=True)
        overlay.settings_file.write_text(tomlkit.dumps(sections), "utf-8")
    return overlay.root if overlay.root.exists() else None


def _run(desk: Desk, site: Site, first: dt.date, last: dt.date, out: Path, job: Job) -> Simulation:
    """Simulate the days, as a Prefect run where there is a server."""
    with ExitStack() as stack:
        is_served = False
        if desk.with_prefect:
            with suppress(CrossdockError):
                stack.enter_context(served_prefect(desk.site))
                is_served = True
        if not is_served:
            return simulate(site, first, last, out, desk.options, on_progress=job.on_progress)
        from flows.orchestrated import simulation
        from flows.runtime.recording import solver_progress

        solver_progress.set(job.on_progress)
        return simulation(first, last, out, str(site.root), site.overlay, desk.options)
