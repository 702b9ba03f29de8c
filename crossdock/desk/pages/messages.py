"""The messages to a day's customers, and marking those that were sent."""

import datetime as dt
from typing import Annotated

from fastapi import APIRouter, Form, Response
from pydantic import BaseModel, Json

from crossdock.desk.context import Context
from crossdock.desk.published import version_of
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks.publish import with_presentation
from tasks.report import messages_to_customers
from tasks.store import Catalogue, Damaged, Key, last_marks, mark_sent, told_by_marks, unmark_sent

router = APIRouter()


class MarkForm(BaseModel):
    """The messages that a button stood for, as the planner saw them."""

    version: int
    customers: Json[list[str]]
    """In one field, as a form may have only so many."""


@router.get("/days/{date}/messages")
def messages(context: Context, date: dt.date) -> Response:
    catalogue = Catalogue(context.site)
    if not catalogue.find(date):
        return context.render("desk/no_plan.html", date=date)
    # Customers read the site's language, whatever this page is in.
    version = with_presentation(version_of(catalogue, date), context.settings)
    try:
        marks, damage = last_marks(context.site, date), None
    except Damaged as error:
        marks, damage = {}, error.message
    return context.render(
        "desk/messages.html",
        date=date,
        number=version.number,
        messages=messages_to_customers(version, told_by_marks(catalogue, date, marks)),
        damage=damage,
    )


@router.post("/days/{date}/messages/mark")
def mark(context: Context, date: dt.date, form: Annotated[MarkForm, Form()]) -> Response:
    """Mark the version that the planner saw, even if there is a newer one: that is what was sent."""
    catalogue, key = Catalogue(context.site), Key(date, form.version)
    strangers = set(form.customers) - set(version_of(catalogue, *key).day.customers["customer_id"])
    # One who has left the customers' table since being told is still owed a message.
    if strangers and not strangers <= last_marks(context.site, date).keys():
        raise InputRefused(Phrase("There is no such message. Open the page again."))
    mark_sent(context.site, key, form.customers)
    newer = Phrase(
        "You marked version {number}, but there is a newer one now. Send what has changed since.",
        number=str(key.number),
    )
    return context.redirect(f"/days/{date}/messages", warnings=[] if catalogue.find(date) == key else [newer])


@router.post("/days/{date}/messages/unmark")
def unmark(context: Context, date: dt.date, form: Annotated[MarkForm, Form()]) -> Response:
    version_of(Catalogue(context.site), date)
    unmark_sent(context.site, Key(date, form.version), form.customers)
    return context.redirect(f"/days/{date}/messages")
