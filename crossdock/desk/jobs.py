"""Work that outlasts a request. It runs on a thread of this process, where the solver is already loaded."""

import secrets
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from crossdock.desk.error_lines import Words, words_of
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from solver.solution import Progress

MOST_KEPT = 50


class JobStopped(BaseException):
    """Like Ctrl-C, so that no step retries it and nobody is told of a failure."""


@dataclass(frozen=True)
class Done:
    """Where to go next, and what to say there."""

    url: str
    notice: Words = ""
    warnings: Sequence[Words] = ()


@dataclass
class Job:
    title: Phrase
    subject: str
    """Two jobs on one subject, such as a date, never run at once."""
    back: str
    """The page to return to if it is stopped, or fails."""
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    share: float | None = None
    words: Words = ""
    is_stopping: bool = False
    ending: Done | Sequence[Words] | None = None
    """Once it is over: its result, or why it failed."""

    def report(self, share: float | None, words: Words = "") -> None:
        """Say how far it is, from 0 to 1. This is also where it stops, if someone has asked it to."""
        self.share, self.words = share, words
        if self.is_stopping:
            raise JobStopped

    def on_progress(self, progress: Progress) -> None:
        """For the solver."""
        if progress.compiling:
            self.words = Phrase("Getting ready. This happens once, and takes about a minute.")
        elif progress.best:
            self.report(progress.done, Phrase("Best cost so far: {cost}", cost=round(progress.best.cost)))
        else:
            self.report(progress.done)


class Jobs:
    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}
        self._lock = threading.Lock()

    def find(self, job_id: str) -> Job | None:
        return self._jobs.get(job_id)

    def running(self) -> list[Job]:
        return [job for job in list(self._jobs.values()) if job.ending is None]

    def start(self, job: Job, work: Callable[[Job], Done]) -> None:
        with self._lock:
            if rival := next((other for other in self.running() if other.subject == job.subject), None):
                raise InputRefused(
                    Phrase(
                        "“{job}” is still running. Wait for it or stop it, then try again.", job=rival.title
                    )
                )
            for old in [other for other in self._jobs.values() if other.ending is not None][:-MOST_KEPT]:
                del self._jobs[old.id]
            self._jobs[job.id] = job
        threading.Thread(target=_run, args=(job, work), daemon=True).start()


def _run(job: Job, work: Callable[[Job], Done]) -> None:
    try:
        job.ending = work(job)
    except JobStopped:
        job.ending = Done(job.back, Phrase("Stopped. Nothing was published."))
    except BaseException as error:
        job.ending = words_of(error)
