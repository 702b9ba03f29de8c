"""What is phoned in for a day: the forms, and the list of the day's amendments."""

import datetime as dt
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Response

from crossdock.desk.context import Context, PageContext
from crossdock.desk.error_lines import error_lines
from crossdock.desk.jobs import Job, JobResult
from crossdock.desk.phone_forms import PhoneForm, goods_choices
from crossdock.desk.published import time_of_replan, version_of
from flows.day.phoned_in import amend_unplanned_day, day_so_far
from schemas.amendments import PinChange
from schemas.clock import format_clock
from schemas.errors import InputRefused
from schemas.i18n import Phrase, decode_phrase
from tasks.amend import describe_amendment, in_force
from tasks.publish import refuse_if_overtaken
from tasks.store import Catalogue
from tasks.wording import labels

router = APIRouter(prefix="/days/{date}/phoned-in")


@router.get("")
def forms(context: Context, date: dt.date) -> Response:
    return _page(context, date, PhoneForm(), [])


@router.post("")
def record(context: Context, date: dt.date, form: Annotated[PhoneForm, Form()]) -> Response:
    """Keep the change for the night, or for a planned day go on to confirm its re-plan."""
    url, catalogue = f"/days/{date}/phoned-in", Catalogue(context.site)
    try:
        refuse_if_overtaken(context.site, date, form.seen_version)
        amendment = form.amendment(*day_so_far(context.site, date))
    except InputRefused as refused:
        return _page(context, date, form, error_lines(refused))
    if form.seen_version:
        query, now = {"change": amendment.model_dump_json()}, time_of_replan(version_of(catalogue, date))
        if now is None:
            return context.redirect(f"/days/{date}/incident?{urlencode(query)}")
        return context.redirect(
            f"/days/{date}/incident/trips?{urlencode(query | {'now': format_clock(now)})}"
        )

    def work(job: Job) -> JobResult:
        amend_unplanned_day(context.site, date, amendment)
        return JobResult(url, Phrase("Noted. The day's plan will follow it."))

    # A job, because it must wait for a run that is planning the day at this moment.
    return context.start_job(Phrase("Noting the change"), work, subject=str(date), back=url)


def _page(context: PageContext, date: dt.date, form: PhoneForm, refusal: list[Phrase]) -> Response:
    (day, has_files), key = day_so_far(context.site, date), Catalogue(context.site).find(date)
    changes = [entry for entry in in_force(day.amendments) if not isinstance(entry, PinChange)]
    products = labels(day.products, "product_id").values()
    return context.render(
        "desk/phoned_in.html",
        400 if refusal else 200,
        date=date,
        seen_version=key.number if key else 0,
        sent=form,
        refusal=refusal,
        changes=[(entry.amendment_id, describe_amendment(entry, day)) for entry in changes],
        notes=list(map(decode_phrase, day.remarks["message_phrase"][day.remarks["cause"] == "amendment"])),
        customers=labels(day.customers, "customer_id").values(),
        products=list(zip(products, day.products["pack_kg"].fillna(0), strict=True)),
        goods=goods_choices(day.arrivals),
        has_files=has_files,
        trucks=day.trucks["truck_id"],
    )
