"""One night under watch, from its start until its plan is published and whole."""

import datetime as dt
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from flows.night.fallback import Attempt, plan_apart
from flows.night.prefect_process import PrefectProcess
from flows.night.results import Ending, endings, note_ending
from flows.night.schedule import Night, on_dock_clock
from flows.night.status import standing_of
from flows.notify import beat, notify
from flows.runtime.timeout import or_give_up
from schemas.options import PlanOptions
from schemas.settings import Settings
from schemas.site import Site
from tasks.clock import Clock
from tasks.file_stamps import FileStamp, have_come, stamps

RETRY_AFTER = dt.timedelta(minutes=15)


@dataclass
class Post:
    """Where the watch stands, and what it can do from there."""

    site: Site
    settings: Settings
    """The last that could be read."""
    options: PlanOptions
    clock: Clock
    log: Callable[[str], None]

    def today(self) -> dt.date:
        return on_dock_clock(self.settings, self.clock.now()).date()

    def time_to_plan(self) -> dt.timedelta:
        return self.settings.nightly.time_to_plan(self.options.seconds)

    def files(self, night: Night) -> set[FileStamp]:
        with suppress(TimeoutError):
            return or_give_up(stamps, self.site, night.date)
        return set()

    def plan(self, night: Night) -> Attempt:
        self.log(f"Planning {night.date} without Prefect.")
        return plan_apart(self.site, night, self.options, self.clock, self.time_to_plan())

    def tell(self, title: str, body: str, kind: str) -> None:
        self.log("\n".join([title, body, *notify(self.site, title, body, kind)]))


class Vigil:
    def __init__(self, post: Post, night: Night) -> None:
        self.post, self.night = post, night
        self._is_over = False
        self._files, self._files_since = post.files(night), post.clock.now()
        self._running_since: dt.datetime | None = None
        self._run_failed = ""
        """What became of Prefect's run, once one has been seen."""
        self._tried: tuple[set[FileStamp], dt.datetime] | None = None

    def look(self, prefect: PrefectProcess | None) -> None:
        if self._is_over:
            return
        post, night, now = self.post, self.night, self.post.clock.now()
        files = post.files(night)
        if are_changing := files != self._files:
            self._files, self._files_since = files, now
        # In this order, because a run notes its ending before its process goes.
        runs = prefect.night_runs() if prefect else []
        ended = endings(post.site, night)
        if prefect and runs and not ended:
            self._running_since = self._running_since or now
            self._run_failed = "Prefect's run ended without a word"
            if now < self._limit(self._running_since):
                return
            prefect.stop_night_runs()
            self._run_failed = "Prefect's run did not finish in time and was stopped"
        elif not (ended or self._run_failed) and prefect and prefect.may_yet_run(night):
            return
        self._running_since = None
        if self._is_answered(ended):
            self._is_over = True
        elif not (runs and ended) and self._is_worth_trying(now, are_changing):
            self._step_in(ended)

    def _limit(self, running_since: dt.datetime) -> dt.datetime:
        """A run may wait for its files, and then has its time to plan."""
        came = self._files_since if have_come(self._files) else self.night.files_by
        return max(min(came, self.night.files_by), running_since) + self.post.time_to_plan()

    def _is_answered(self, ended: list[Ending]) -> bool:
        found = standing_of(self.post.site, self.night.date)
        if not (found.is_whole and found.published):
            return False
        if Ending(None) in ended:
            return True
        if found.published < self.night.start:
            # From the evening before. The night has yet to take in what has changed since.
            return bool(ended and self._tried)
        if self._run_failed and not ended:
            return False  # The run published it, but may not have told anybody.
        self._close()
        return True

    def _is_worth_trying(self, now: dt.datetime, are_changing: bool) -> bool:
        if not self._tried:
            return have_come(self._files) or now >= self.night.files_by
        files, at = self._tried
        is_wanted = self.night.date >= self.post.today() and not are_changing
        return is_wanted and (files != self._files or now >= at + RETRY_AFTER)

    def _step_in(self, ended: list[Ending]) -> None:
        post = self.post
        attempt = post.plan(self.night)
        self._tried = self._files, post.clock.now()
        if any(ending.cause for ending in ended):
            why = "It was tried again without Prefect."
        else:
            why = f"{self._run_failed or 'Prefect had not planned it'}, so it was run without Prefect."
        body = f"{why}\n{attempt.body}"
        if not attempt.cause:
            if attempt.is_news or (self._run_failed and Ending(None) not in ended):
                post.tell(attempt.title, body, "warning")
            self._close()
        elif Ending(attempt.cause) not in ended:
            post.tell(attempt.title, body, "failure")
            # A second apart, so that each cause is kept.
            note_ending(post.site, self.night.start + dt.timedelta(seconds=len(ended)), attempt.cause)

    def _close(self) -> None:
        self._is_over = True
        note_ending(self.post.site, self.night.start)
        if self.night.date >= self.post.today():
            for fault in beat(self.post.site):
                self.post.log(fault)
