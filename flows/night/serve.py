"""`crossdock serve`: keep Prefect running, and have a watchdog check on every night."""

import datetime as dt
from collections.abc import Callable
from contextlib import suppress

from flows.night.missed import MissedNights
from flows.night.prefect_process import PrefectProcess
from flows.night.results import cause_of
from flows.night.schedule import nights_until, schedule_faults
from flows.night.watchdog import WatchContext, Watchdog
from flows.notify import address_faults, contacts, keep_delivering, notify_once
from flows.runtime.local_state import LocalState
from flows.runtime.timeout import with_timeout
from schemas.errors import CrossdockError
from schemas.i18n import Joined, Phrase
from schemas.options import PlanOptions
from schemas.settings import Settings
from schemas.site import Site
from tasks.clock import Clock
from tasks.failures import failure_message
from tasks.faults import refusal
from tasks.file_stamps import has_daily_files
from tasks.settings import load_settings

POLL_SECONDS = 5
RESTART_AFTER = dt.timedelta(minutes=1)

Log = Callable[[Phrase], None]


def serve(
    site: Site, options: PlanOptions, port: int, log: Log, greet: Callable[[Settings, str], None]
) -> None:
    """Serve the site until a KeyboardInterrupt. A start that fails is notified once, and raises."""
    with LocalState(site).lock("watch", wait=2) as is_ours:
        if not is_ours:
            raise CrossdockError(
                Phrase(
                    "crossdock is serving {site} already. Leave it running, or stop it first.", site=site.root
                )
            )
        with keep_delivering(site):
            service, address = _start(site, options, port, log)
            try:
                greet(service.context.settings, address)
                while True:
                    service.tick()
                    service.context.clock.sleep(POLL_SECONDS)
            finally:
                service.stop_prefect()


def _start(site: Site, options: PlanOptions, port: int, log: Log) -> tuple["Service", str]:
    """Start the service, and return it with the address of Prefect's UI."""
    state, clock = LocalState(site), Clock()
    while True:
        service = None
        try:
            service = Service(WatchContext(site, _servable_settings(site), options, clock, log), port)
            address = service.start_prefect()
        except Exception as error:
            fault = failure_message(error)
            words = Joined("\n", [fault, Phrase("Until this is mended, do not count on a plan by morning.")])
            for unheard in (
                notify_once(site, "start", str(fault), Phrase("`crossdock serve` could not start"), words)
                or []
            ):
                log(unheard)
            if service:
                service.plan_if_ready()
            if state.save():
                raise
            # A new process would not know what has been said, and would say it at every restart.
            log(
                Joined(
                    "\n",
                    [
                        fault,
                        Phrase(
                            "{folder} cannot be written, so this process stays and tries again.",
                            folder=state.folder,
                        ),
                    ],
                )
            )
            clock.sleep(RESTART_AFTER.total_seconds())
        else:
            state.put("start", None)
            return service, address


class Service:
    """The duties of `serve`: to read the settings, keep Prefect running, and check on the nights."""

    def __init__(self, context: WatchContext, port: int) -> None:
        self.context, self._port = context, port
        self._prefect: PrefectProcess | None = None
        self._restart_at = context.clock.now()
        self._watchdog: Watchdog | None = None
        self._missed: MissedNights | None = None
        self._faults: dict[str, Phrase] = {}

    def start_prefect(self) -> str:
        """Start Prefect, wait for it, and return the address of its UI."""
        contacts(self.context.site)
        self.context.log(Phrase("Starting Prefect..."))
        self._prefect = prefect = self._new_prefect()
        try:
            while not prefect.ready:
                prefect.check(wait=1)
        except BaseException:
            self.stop_prefect()
            raise
        return prefect.ready.ui_address

    def stop_prefect(self) -> None:
        prefect, self._prefect = self._prefect, None
        if prefect:
            prefect.stop()

    def plan_if_ready(self) -> None:
        """Plan a night whose files are there, between two starts that fail."""
        night = next(nights_until(self.context.settings, self.context.clock.now()), None)
        if night and night.date >= self.context.today() and has_daily_files(self.context.files(night)):
            Watchdog(self.context, night).check(None)

    def tick(self) -> None:
        """Do each duty once. One that fails must not keep the others from being done."""
        for duty in self._read_settings, self._check_prefect, self._check_nights:
            try:
                duty()
            except Exception as error:
                # Worded once, because that adds to faults.log.
                if (cause := cause_of(error)) not in self._faults:
                    self._faults[cause] = failure_message(error)
                self._alarm(
                    f"fault{duty.__name__}", cause, Phrase("the watchdog met a fault"), self._faults[cause]
                )

    def _read_settings(self) -> None:
        """Read the settings again, but keep the schedule that Prefect was given.

        A fault in the file is for the night to report.
        """
        context, held = self.context, self.context.settings
        contacts(context.site)
        with suppress(CrossdockError, OSError):
            read = with_timeout(load_settings, context.site)
            context.settings = read.model_copy(
                update={
                    "nightly": read.nightly.model_copy(update={"cron": held.nightly.cron}),
                    "dock": read.dock.model_copy(update={"timezone": held.dock.timezone}),
                }
            )
            if mistyped := address_faults(read):
                faults = Joined("\n", mistyped)
                self._alarm("addresses", str(faults), Phrase("an address is mistyped"), faults)

    def _check_prefect(self) -> None:
        try:
            if self._prefect:
                self._prefect.check()
            elif self.context.clock.now() >= self._restart_at:
                self._prefect = self._new_prefect()
        except (CrossdockError, OSError) as error:
            self._restart_at = self.context.clock.now() + RESTART_AFTER
            self.stop_prefect()
            words = Joined(
                "\n",
                [
                    failure_message(error),
                    Phrase("Nights are planned without it until it can be started again."),
                ],
            )
            self._alarm("prefect", "stopped", Phrase("Prefect has stopped"), words)

    def _check_nights(self) -> None:
        night = next(nights_until(self.context.settings, self.context.clock.now()), None)
        if night is None:
            return
        if not self._watchdog or self._watchdog.night.date != night.date:
            self._watchdog, self._missed = Watchdog(self.context, night), None
        self._watchdog.night = night
        if not self._missed:
            # The night itself tells of a history that cannot be read.
            with suppress(CrossdockError, OSError):
                self._missed = MissedNights(self.context, night)
                self._missed.plan_those_ahead()
        if not (self._missed and self._missed.is_new_site):
            self._watchdog.check(self._prefect)
        if self._missed:
            self._missed.plan_and_report()

    def _new_prefect(self) -> PrefectProcess:
        context = self.context
        return PrefectProcess(context.site, context.settings, context.options, self._port, context.clock)

    def _alarm(self, topic: str, cause: str, title: Phrase, words: Phrase) -> None:
        if (faults := notify_once(self.context.site, topic, cause, title, words)) is not None:
            self.context.log(Joined("\n", [words, *faults]))


def _servable_settings(site: Site) -> Settings:
    settings = with_timeout(load_settings, site)
    if faults := schedule_faults(settings):
        raise refusal(faults)
    return settings
