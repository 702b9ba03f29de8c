"""`crossdock serve`: keep Prefect running, and watch every night whether it runs or not."""

import datetime as dt
from collections.abc import Callable
from contextlib import suppress

from flows.night.missed import MissedNights
from flows.night.prefect_process import PrefectProcess
from flows.night.results import cause_of
from flows.night.schedule import nights_until, schedule_faults
from flows.night.watchdog import Post, Vigil
from flows.notify import address_faults, contacts, keep_delivering, notify_once
from flows.runtime.local_state import Memory
from flows.runtime.timeout import or_give_up
from schemas.errors import CrossdockError
from schemas.options import PlanOptions
from schemas.settings import Settings
from schemas.site import Site
from tasks.clock import Clock
from tasks.failures import failure_message
from tasks.faults import refusal
from tasks.file_stamps import have_come
from tasks.settings import load_settings

POLL_SECONDS = 5
RESTART_AFTER = dt.timedelta(minutes=1)

Log = Callable[[str], None]


def serve(
    site: Site, options: PlanOptions, port: int, log: Log, greet: Callable[[Settings, str], None]
) -> None:
    """Returns only by KeyboardInterrupt. A start that fails is told once, and raises."""
    with Memory(site).turn("watch", wait=2) as is_ours:
        if not is_ours:
            raise CrossdockError(
                f"crossdock is serving {site.root} already. Leave it running, or stop it first."
            )
        with keep_delivering(site):
            watch, address = _start(site, options, port, log)
            try:
                greet(watch.post.settings, address)
                while True:
                    watch.go_round()
                    watch.post.clock.sleep(POLL_SECONDS)
            finally:
                watch.stop_prefect()


def _start(site: Site, options: PlanOptions, port: int, log: Log) -> tuple["Watch", str]:
    memory, clock = Memory(site), Clock()
    while True:
        watch = None
        try:
            watch = Watch(Post(site, _servable_settings(site), options, clock, log), port)
            address = watch.start_prefect()
        except Exception as error:
            fault = str(failure_message(error))
            words = f"{fault}\nUntil this is mended, do not count on a plan by morning."
            for unheard in (
                notify_once(site, "start", fault, "`crossdock serve` could not start", words) or []
            ):
                log(unheard)
            if watch:
                watch.plan_if_ready()
            if memory.save():
                raise
            # A new process would not know what has been said, and would say it at every restart.
            log(f"{fault}\n{memory.folder} cannot be written, so this process stays and tries again.")
            clock.sleep(RESTART_AFTER.total_seconds())
        else:
            memory.put("start", None)
            return watch, address


class Watch:
    def __init__(self, post: Post, port: int) -> None:
        self.post, self._port = post, port
        self._prefect: PrefectProcess | None = None
        self._restart_at = post.clock.now()
        self._vigil: Vigil | None = None
        self._missed: MissedNights | None = None
        self._faults: dict[str, str] = {}

    def start_prefect(self) -> str:
        """Returns the address of its UI."""
        contacts(self.post.site)
        self.post.log("Starting Prefect...")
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
        """Between two starts that fail, a night whose files are there is still planned."""
        night = next(nights_until(self.post.settings, self.post.clock.now()), None)
        if night and night.date >= self.post.today() and have_come(self.post.files(night)):
            Vigil(self.post, night).look(None)

    def go_round(self) -> None:
        """One duty that fails must not keep the watch from the others."""
        for duty in self._read_settings, self._tend_prefect, self._tend_nights:
            try:
                duty()
            except Exception as error:
                # Worded once, because that adds to faults.log.
                if (cause := cause_of(error)) not in self._faults:
                    self._faults[cause] = str(failure_message(error))
                self._alarm(f"fault{duty.__name__}", cause, "the watch met a fault", self._faults[cause])

    def _read_settings(self) -> None:
        """The schedule stays the one that Prefect was given. A fault in the file is for the night to tell."""
        post, held = self.post, self.post.settings
        contacts(post.site)
        with suppress(CrossdockError, OSError):
            read = or_give_up(load_settings, post.site)
            post.settings = read.model_copy(
                update={
                    "nightly": read.nightly.model_copy(update={"cron": held.nightly.cron}),
                    "dock": read.dock.model_copy(update={"timezone": held.dock.timezone}),
                }
            )
            if faults := "\n".join(address_faults(read)):
                self._alarm("addresses", faults, "an address is mistyped", faults)

    def _tend_prefect(self) -> None:
        try:
            if self._prefect:
                self._prefect.check()
            elif self.post.clock.now() >= self._restart_at:
                self._prefect = self._new_prefect()
        except (CrossdockError, OSError) as error:
            self._restart_at = self.post.clock.now() + RESTART_AFTER
            self.stop_prefect()
            words = (
                f"{failure_message(error)!s}\nNights are planned without it until it can be started again."
            )
            self._alarm("prefect", "stopped", "Prefect has stopped", words)

    def _tend_nights(self) -> None:
        night = next(nights_until(self.post.settings, self.post.clock.now()), None)
        if night is None:
            return
        if not self._vigil or self._vigil.night.date != night.date:
            self._vigil, self._missed = Vigil(self.post, night), None
        self._vigil.night = night
        if not self._missed:
            # The night itself tells of a history that cannot be read.
            with suppress(CrossdockError, OSError):
                self._missed = MissedNights(self.post, night)
                self._missed.plan_those_ahead()
        if not (self._missed and self._missed.is_new_site):
            self._vigil.look(self._prefect)
        if self._missed:
            self._missed.settle()

    def _new_prefect(self) -> PrefectProcess:
        post = self.post
        return PrefectProcess(post.site, post.settings, post.options, self._port, post.clock)

    def _alarm(self, topic: str, cause: str, title: str, words: str) -> None:
        if (faults := notify_once(self.post.site, topic, cause, title, words)) is not None:
            self.post.log("\n".join([words, *faults]))


def _servable_settings(site: Site) -> Settings:
    settings = or_give_up(load_settings, site)
    if faults := schedule_faults(settings):
        raise refusal(faults)
    return settings
