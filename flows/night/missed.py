"""The nights that passed while nobody was watching. Each is planned, or named."""

import datetime as dt
from itertools import islice, takewhile

from flows.night.results import endings, note_ending
from flows.night.schedule import Night, nights_until
from flows.night.watchdog import Post
from flows.runtime.local_state import Memory
from flows.runtime.timeout import or_give_up
from tasks.file_stamps import have_come
from tasks.store import Catalogue

MOST_PLANNED = 7
MOST_LISTED = 10


class MissedNights:
    """Those before `latest`, back to the last one watched, or else the last one planned."""

    def __init__(self, post: Post, latest: Night) -> None:
        self._post = post
        planned = {key.date for key in or_give_up(Catalogue, post.site).keys}
        if watched := Memory(post.site).get("watched"):
            since = dt.date.fromisoformat(watched)
        else:
            since = max((date for date in planned if date <= latest.date), default=dt.date.max)
        self.is_new_site = latest.date < min(since, post.today())
        """The latest night is over, and was before anything was expected of this site."""
        self._watched = post.today() if self.is_new_site else latest.date
        earlier = islice(nights_until(post.settings, latest.start), 1, None)
        self._nights = [
            night
            for night in takewhile(lambda night: night.date >= since, earlier)
            if night.date not in planned and not endings(post.site, night)
        ][::-1]
        self._results: dict[Night, tuple[bool, str]] = {}

    def plan_those_ahead(self) -> None:
        """Where nights plan ahead, a missed one may still be wanted, and its leftovers come first."""
        self._plan([night for night in self._nights if night.date >= self._post.today()])

    def settle(self) -> None:
        post = self._post
        # Whether goods moved on a past day is for a person to say, since it changes every later stock.
        if not post.settings.dock.carry_over:
            self._plan(self._nights[-MOST_PLANNED:])
        if self._nights:
            count = len(self._nights)
            post.tell(f"{count} night{' was' if count == 1 else 's were'} missed", self._words(), "warning")
            for night in self._nights[-MOST_PLANNED:]:
                note_ending(post.site, night.start, "missed")
            self._nights = []
        Memory(post.site).put("watched", self._watched.isoformat())

    def _plan(self, nights: list[Night]) -> None:
        for night in nights:
            if night not in self._results and have_come(self._post.files(night)):
                attempt = self._post.plan(night)
                words = f"{attempt.title}: {attempt.body}" if attempt.cause else attempt.title
                self._results[night] = not attempt.cause, words

    def _words(self) -> str:
        lines = [self._results[night][1] for night in self._nights if night in self._results]
        if unplanned := [night.date for night in self._nights if not self._results.get(night, (False,))[0]]:
            first, last = unplanned[0], unplanned[-1]
            many = f"{len(unplanned)} days from {first} to {last}"
            listed = many if len(unplanned) > MOST_LISTED else ", ".join(map(str, unplanned))
            lines.append(
                f"Not planned: {listed}. If goods moved then, see that their files are in the inbox and run "
                f"`crossdock backfill {first} {last}`."
            )
        return "\n".join(lines)
