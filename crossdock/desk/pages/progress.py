"""A job's progress, and its stop button."""

from fastapi import APIRouter, Response

from crossdock.desk.context import Context
from crossdock.desk.jobs import JobResult
from schemas.i18n import Phrase

router = APIRouter()


@router.get("/jobs/{job_id}")
def watch(context: Context, job_id: str) -> Response:
    job = context.desk.jobs.find(job_id)
    if job is None:
        message = Phrase(
            "The desk was restarted meanwhile. Open the day to see whether its plan was published."
        )
        return context.redirect("/", warnings=[message])
    result = job.result
    if result is None:
        return context.render("desk/progress.html", job=job, running_jobs=[])
    if isinstance(result, JobResult):
        return context.redirect(result.url, result.notice, result.warnings)
    return context.render("desk/error.html", lines=result, back=job.back)


@router.get("/jobs/{job_id}/progress")
def progress(context: Context, job_id: str) -> dict[str, object]:
    job = context.desk.jobs.find(job_id)
    if job is None or job.result is not None:
        return {"over": True}
    return {"over": False, "share": job.share, "words": context.translate(job.status) if job.status else ""}


@router.post("/jobs/{job_id}/stop")
def stop(context: Context, job_id: str) -> Response:
    if job := context.desk.jobs.find(job_id):
        job.is_stopping = True
    return context.redirect(f"/jobs/{job_id}" if job else "/")
