"""One request to the desk, and the three ways to answer it: a page, a redirect, or a job."""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import cache
from typing import Annotated
from zoneinfo import ZoneInfo

import jinja2
from fastapi import Depends, Request
from fastapi.responses import HTMLResponse, RedirectResponse
from starlette.datastructures import URL

from crossdock.desk import labels
from crossdock.desk.error_lines import Words
from crossdock.desk.jobs import Done, Job
from crossdock.desk.state import Desk
from schemas.i18n import Phrase
from schemas.settings import Dock, Settings
from tasks.clock import Clock
from tasks.report import page_templates
from tasks.settings import load_settings


class PageVisit:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.desk: Desk = request.app.state.desk
        self.site = self.desk.site
        self._settings = self.desk.readable_settings()
        asks_for_vietnamese = request.headers.get("accept-language", "").startswith("vi")
        self.language = self.desk.language or ("vi" if asks_for_vietnamese else "en")
        self.dock = self._settings.dock if self._settings else Dock(name="crossdock")

    @property
    def settings(self) -> Settings:
        """Raises with every fault in crossdock.toml."""
        return self._settings or load_settings(self.site)

    @property
    def now(self) -> dt.datetime:
        """On the dock's clock."""
        return Clock().now().astimezone(ZoneInfo(self.dock.timezone))

    def say(self, words: Words) -> str:
        return words.render(self.language) if isinstance(words, Phrase) else words

    def written(self, date: dt.date) -> str:
        """A date as the pages write it."""
        return str(templates(self.language).call_filter("date", date))

    def page(self, template: str, /, status_code: int = 200, **values: object) -> HTMLResponse:
        frame = {
            "dock": self.dock,
            "path": self.request.url.path,
            "said": self.desk.notices.pop(self.request.query_params.get("said", ""), None),
            "running_jobs": self.desk.jobs.running(),
        }
        return HTMLResponse(
            templates(self.language).get_template(template).render(frame | values), status_code
        )

    def go(self, url: str, notice: Words = "", warnings: Sequence[Words] = ()) -> RedirectResponse:
        """After a form: on to a page, which says the notice once."""
        if notice or warnings:
            url = str(URL(url).include_query_params(said=self.desk.leave_notice(Done(url, notice, warnings))))
        return RedirectResponse(url, 303)

    def start(
        self, title: Phrase, work: Callable[[Job], Done], *, subject: str, back: str
    ) -> RedirectResponse:
        """On to a page with the work's progress and a stop button, and from there to where it says."""
        job = Job(title, subject, back)
        self.desk.jobs.start(job, work)
        return self.go(f"/jobs/{job.id}")


Visiting = Annotated[PageVisit, Depends()]


@cache
def templates(language: str) -> jinja2.Environment:
    """The desk's own are under desk/."""
    environment = page_templates(language, "crossdock.desk")
    environment.globals |= {"TABLES": labels.TABLES, "COLUMNS": labels.COLUMNS}
    return environment
