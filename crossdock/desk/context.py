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
from crossdock.desk.jobs import Job, JobResult
from crossdock.desk.state import Desk
from schemas.i18n import Phrase
from schemas.plan import Version
from schemas.settings import Dock, Settings
from tasks.clock import Clock
from tasks.publish import in_language
from tasks.report import page_templates
from tasks.settings import load_settings, site_language


class PageContext:
    """What every route needs: the desk, the site, its settings and its language."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.desk: Desk = request.app.state.desk
        self.site = self.desk.site
        self._settings = self.desk.readable_settings()
        asks_for_vietnamese = request.headers.get("accept-language", "").startswith("vi")
        self.language = self.desk.language or ("vi" if asks_for_vietnamese else site_language(self.site))
        self.dock = self._settings.dock if self._settings else Dock(name="crossdock")

    @property
    def settings(self) -> Settings:
        """The site's settings. If crossdock.toml is faulty, this raises with every fault."""
        return self._settings or load_settings(self.site)

    @property
    def now(self) -> dt.datetime:
        """The time in the dock's time zone."""
        return Clock().now().astimezone(ZoneInfo(self.dock.timezone))

    def translate(self, message: Phrase) -> str:
        return message.render(self.language, at_desk=True)

    def localized(self, version: Version) -> Version:
        """Return a version with its sentences in the page's language, and its advice worded for the desk."""
        return in_language(version, self.language, at_desk=True)

    def render(self, template: str, /, status_code: int = 200, **values: object) -> HTMLResponse:
        """Answer with a page, drawn from the template and the values."""
        frame = {
            "dock": self.dock,
            "path": self.request.url.path,
            "last_result": self.desk.notices.pop(self.request.query_params.get("said", ""), None),
            "running_jobs": self.desk.jobs.running(),
        }
        return HTMLResponse(
            templates(self.language).get_template(template).render(frame | values), status_code
        )

    def redirect(
        self, url: str, notice: Phrase | None = None, warnings: Sequence[Phrase] = ()
    ) -> RedirectResponse:
        """Send the browser on to a page, which shows the notice and the warnings once."""
        if notice or warnings:
            url = str(
                URL(url).include_query_params(said=self.desk.leave_notice(JobResult(url, notice, warnings)))
            )
        return RedirectResponse(url, 303)

    def start_job(
        self, title: Phrase, work: Callable[[Job], JobResult], *, subject: str, back: str
    ) -> RedirectResponse:
        """Start the work in the background, and send the browser to its progress page."""
        job = Job(title, subject, back)
        self.desk.jobs.start(job, work)
        return self.redirect(f"/jobs/{job.id}")


Context = Annotated[PageContext, Depends()]


@cache
def templates(language: str) -> jinja2.Environment:
    """Load the page templates for a language. The desk's own are under desk/."""
    environment = page_templates(language, "crossdock.desk")
    environment.globals |= {"TABLES": labels.TABLES, "COLUMNS": labels.COLUMNS}
    return environment
