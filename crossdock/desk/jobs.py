"""Work that outlasts a request. It runs on a thread of this process, where the solver is already loaded."""

import secrets
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from crossdock.desk.error_lines import error_lines
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from solver.solution import Progress

MOST_KEPT = 50


class JobStopped(BaseException):
    """Raised in a job that was stopped. Like Ctrl-C, it is not retried and nobody is told of a failure."""


@dataclass(frozen=True)
class JobResult:
    """The page to go to when a job or a form is done, and what to say there."""

    url: str
    notice: Phrase | None = None
    warnings: Sequence[Phrase] = ()


@dataclass
class Job:
    """One piece of background work, with its progress and its result."""

    title: Phrase
    subject: str
    """Two jobs on one subject, such as a date, never run at once."""
    back: str
    """The page to return to if it is stopped, or fails."""
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    share: float | None = None
    status: Phrase | None = None
    is_stopping: bool = False
    result: JobResult | Sequence[Phrase] | None = None
    """Once it is over: its result, or why it failed."""

    def report(self, share: float | None, status: Phrase | None = None) -> None:
        """Say how far it is, from 0 to 1. This is also where it stops, if someone has asked it to."""
        self.share, self.status = share, status
        if self.is_stopping:
            raise JobStopped

    def on_progress(self, progress: Progress) -> None:
        """Report the solver's progress."""
        if progress.compiling:
            self.status = Phrase("Getting ready. This happens once, and takes about a minute.")
        elif progress.best:
            self.report(progress.done, Phrase("Best cost so far: {cost}", cost=round(progress.best.cost)))
        else:
            self.report(progress.done)


class Jobs:
    """The jobs that are running, and the last few that have ended."""

    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}
        self._lock = threading.Lock()

    def find(self, job_id: str) -> Job | None:
        return self._jobs.get(job_id)

    def running(self) -> list[Job]:
        return [job for job in list(self._jobs.values()) if job.result is None]

    def start(self, job: Job, work: Callable[[Job], JobResult]) -> None:
        """Run the work on a new thread, unless another job on the same subject is running."""
        with self._lock:
            if running := next((other for other in self.running() if other.subject == job.subject), None):
                raise InputRefused(
                    Phrase(
                        "“{job}” is still running. Wait for it or stop it, then try again.", job=running.title
                    )
                )
            for old in [other for other in self._jobs.values() if other.result is not None][:-MOST_KEPT]:
                del self._jobs[old.id]
            self._jobs[job.id] = job
        threading.Thread(target=_run, args=(job, work), daemon=True).start()


def _run(job: Job, work: Callable[[Job], JobResult]) -> None:
    try:
        job.result = work(job)
    except JobStopped:
        job.result = JobResult(job.back, Phrase("Stopped. Nothing was published."))
    except BaseException as error:
        job.result = error_lines(error)
