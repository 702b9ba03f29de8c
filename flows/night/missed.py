"""The nights that passed while `serve` was not running. Each is planned, or named in a notification."""

import datetime as dt
from itertools import islice, takewhile

from flows.night.results import record_result, results_of
from flows.night.schedule import Night, nights_until
from flows.night.watchdog import WatchContext
from flows.runtime.local_state import LocalState
from flows.runtime.timeout import with_timeout
from schemas.i18n import Joined, Phrase, Plural
from tasks.file_stamps import has_daily_files
from tasks.store import Catalogue

MOST_PLANNED = 7
MOST_LISTED = 10


class MissedNights:
    """The nights before `latest`, back to the last one watched, or else the last one planned."""

    def __init__(self, context: WatchContext, latest: Night) -> None:
        self._context = context
        planned = {key.date for key in with_timeout(Catalogue, context.site).keys}
        if watched := LocalState(context.site).get("watched"):
            since = dt.date.fromisoformat(watched)
        else:
            since = max((date for date in planned if date <= latest.date), default=dt.date.max)
        self.is_new_site = latest.date < min(since, context.today())
        """The latest night is over, and was before anything was expected of this site."""
        self._watched = context.today() if self.is_new_site else latest.date
        earlier = islice(nights_until(context.settings, latest.start), 1, None)
        self._nights = [
            night
            for night in takewhile(lambda night: night.date >= since, earlier)
            if night.date not in planned and not results_of(context.site, night)
        ][::-1]
        self._results: dict[Night, tuple[bool, Phrase]] = {}

    def plan_those_ahead(self) -> None:
        """Plan the missed nights whose dates are still to come, since later days take their leftovers."""
        self._plan([night for night in self._nights if night.date >= self._context.today()])

    def plan_and_report(self) -> None:
        """Plan the latest missed nights where that is safe, and tell people of them all."""
        context = self._context
        # Whether goods moved on a past day is for a person to say, since it changes every later stock.
        if not context.settings.dock.carry_over:
            self._plan(self._nights[-MOST_PLANNED:])
        if self._nights:
            count = len(self._nights)
            context.tell(
                Plural("{count} night was missed", "{count} nights were missed", count),
                self._words(),
                "warning",
            )
            for night in self._nights[-MOST_PLANNED:]:
                record_result(context.site, night.start, "missed")
            self._nights = []
        LocalState(context.site).put("watched", self._watched.isoformat())

    def _plan(self, nights: list[Night]) -> None:
        for night in nights:
            if night not in self._results and has_daily_files(self._context.files(night)):
                attempt = self._context.plan(night)
                words = Joined(": ", [attempt.title, attempt.body]) if attempt.cause else attempt.title
                self._results[night] = not attempt.cause, words

    def _words(self) -> Phrase:
        lines = [self._results[night][1] for night in self._nights if night in self._results]
        if unplanned := [night.date for night in self._nights if not self._results.get(night, (False,))[0]]:
            first, last = unplanned[0], unplanned[-1]
            many = Phrase("{count} days from {first} to {last}", count=len(unplanned), first=first, last=last)
            listed = many if len(unplanned) > MOST_LISTED else ", ".join(map(str, unplanned))
            lines.append(
                Phrase(
                    "Not planned: {dates}. If goods moved then, see that their files are in the inbox and "
                    "run `crossdock backfill {first} {last}`.",
                    dates=listed,
                    first=first,
                    last=last,
                )
            )
        return Joined("\n", lines)
