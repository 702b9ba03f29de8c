"""A job's progress, and its stop button."""

from fastapi import APIRouter, Response

from crossdock.desk.jobs import Done
from crossdock.desk.visit import Visiting
from schemas.i18n import Phrase

router = APIRouter()


@router.get("/jobs/{job_id}")
def watch(visit: Visiting, job_id: str) -> Response:
    job = visit.desk.jobs.find(job_id)
    if job is None:
        words = Phrase(
            "The desk was restarted meanwhile. Open the day to see whether its plan was published."
        )
        return visit.go("/", warnings=[words])
    ending = job.ending
    if ending is None:
        return visit.page("desk/progress.html", job=job, running_jobs=[])
    if isinstance(ending, Done):
        return visit.go(ending.url, ending.notice, ending.warnings)
    return visit.page("desk/error.html", lines=ending, back=job.back)


@router.get("/jobs/{job_id}/progress")
def progress(visit: Visiting, job_id: str) -> dict[str, object]:
    job = visit.desk.jobs.find(job_id)
    if job is None or job.ending is not None:
        return {"over": True}
    return {"over": False, "share": job.share, "words": visit.say(job.words)}


@router.post("/jobs/{job_id}/stop")
def stop(visit: Visiting, job_id: str) -> Response:
    if job := visit.desk.jobs.find(job_id):
        job.is_stopping = True
    return visit.go(f"/jobs/{job_id}" if job else "/")
