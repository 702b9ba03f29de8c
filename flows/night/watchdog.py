"""The watchdog: it sees that a night ends with a whole plan, or with an alarm. It never imports Prefect."""

import datetime as dt
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from flows.night.fallback import FallbackResult, plan_in_child_process
from flows.night.prefect_process import PrefectProcess
from flows.night.results import NightResult, plan_status_or_fault, record_result, results_of
from flows.night.schedule import Night, on_dock_clock
from flows.notify import notify, send_heartbeat
from flows.runtime.timeout import with_timeout
from schemas.i18n import Joined, Phrase
from schemas.options import PlanOptions
from schemas.settings import Settings
from schemas.site import Site
from tasks.clock import Clock
from tasks.file_stamps import FileStamp, file_stamps, has_daily_files

RETRY_AFTER = dt.timedelta(minutes=15)


@dataclass
class WatchContext:
    """The site that is being served, and the means to plan it and to notify its people."""

    site: Site
    settings: Settings
    """The last that could be read."""
    options: PlanOptions
    clock: Clock
    log: Callable[[Phrase], None]

    def today(self) -> dt.date:
        return on_dock_clock(self.settings, self.clock.now()).date()

    def time_to_plan(self) -> dt.timedelta:
        return self.settings.nightly.time_to_plan(self.options.seconds)

    def files(self, night: Night) -> set[FileStamp]:
        with suppress(TimeoutError):
            return with_timeout(file_stamps, self.site, night.date)
        return set()

    def plan(self, night: Night) -> FallbackResult:
        self.log(Phrase("Planning {date} without Prefect.", date=night.date))
        return plan_in_child_process(self.site, night, self.options, self.clock, self.time_to_plan())

    def tell(self, title: Phrase, body: Phrase, kind: str) -> None:
        """Notify people, and log the message."""
        self.log(Joined("\n", [title, body, *notify(self.site, title, body, kind)]))


class Watchdog:
    """Checks on one night from its start, and plans it without Prefect if Prefect's run fails."""

    def __init__(self, context: WatchContext, night: Night) -> None:
        self.context, self.night = context, night
        self._is_over = False
        self._files, self._files_since = context.files(night), context.clock.now()
        self._running_since: dt.datetime | None = None
        self._run_failed: Phrase | None = None
        """What became of Prefect's run, once one has been seen."""
        self._tried: tuple[set[FileStamp], dt.datetime] | None = None

    def check(self, prefect: PrefectProcess | None) -> None:
        """Look at the night once, and step in if that is needed."""
        if self._is_over:
            return
        context, night, now = self.context, self.night, self.context.clock.now()
        files = context.files(night)
        if are_changing := files != self._files:
            self._files, self._files_since = files, now
        # In this order, because a run notes its ending before its process goes.
        runs = prefect.night_runs() if prefect else []
        ended = results_of(context.site, night)
        if prefect and runs and not ended:
            self._running_since = self._running_since or now
            self._run_failed = Phrase("Prefect's run ended without a word, so it was run without Prefect.")
            if now < self._limit(self._running_since):
                return
            prefect.stop_night_runs()
            self._run_failed = Phrase(
                "Prefect's run did not finish in time and was stopped, so it was run without Prefect."
            )
        elif not (ended or self._run_failed) and prefect and prefect.may_still_start(night):
            return
        self._running_since = None
        if self._is_finished(ended):
            self._is_over = True
        elif not (runs and ended) and self._is_worth_trying(now, are_changing):
            self._plan_without_prefect(ended)

    def _limit(self, running_since: dt.datetime) -> dt.datetime:
        """Give the time by which a run must end: it may wait for its files, and then has its time to plan."""
        came = self._files_since if has_daily_files(self._files) else self.night.files_by
        return max(min(came, self.night.files_by), running_since) + self.context.time_to_plan()

    def _is_finished(self, ended: list[NightResult]) -> bool:
        """Has the night a whole plan, of which people have been told?"""
        found = plan_status_or_fault(self.context.site, self.night.date)
        if not (found.is_whole and found.published):
            return False
        if NightResult(None) in ended:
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
            return has_daily_files(self._files) or now >= self.night.files_by
        files, at = self._tried
        is_wanted = self.night.date >= self.context.today() and not are_changing
        return is_wanted and (files != self._files or now >= at + RETRY_AFTER)

    def _plan_without_prefect(self, ended: list[NightResult]) -> None:
        context = self.context
        attempt = context.plan(self.night)
        self._tried = self._files, context.clock.now()
        if any(ending.cause for ending in ended):
            why = Phrase("It was tried again without Prefect.")
        else:
            why = self._run_failed or Phrase("Prefect had not planned it, so it was run without Prefect.")
        body = Joined("\n", [why, attempt.body])
        if not attempt.cause:
            if attempt.is_news or (self._run_failed and NightResult(None) not in ended):
                context.tell(attempt.title, body, "warning")
            self._close()
        elif NightResult(attempt.cause) not in ended:
            context.tell(attempt.title, body, "failure")
            # A second apart, so that each cause is kept.
            record_result(context.site, self.night.start + dt.timedelta(seconds=len(ended)), attempt.cause)

    def _close(self) -> None:
        self._is_over = True
        record_result(self.context.site, self.night.start)
        if self.night.date >= self.context.today():
            for fault in send_heartbeat(self.context.site):
                self.context.log(fault)
