"""Change a plan by hand. An edit is answered with the board as it then stands, which a script swaps in."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Form, Response

from crossdock.desk.checking import check_files
from crossdock.desk.context import Context, PageContext
from crossdock.desk.error_lines import error_lines
from crossdock.desk.jobs import Job, JobResult
from crossdock.desk.planning import result_of
from crossdock.desk.published import version_of
from flows.day.edit import HandDraft
from flows.day.publish_edits import publish_by_hand
from schemas.errors import CrossdockError
from schemas.i18n import Phrase
from tasks.changed_inputs import changed_inputs
from tasks.edit import Edit, LockTruck, MoveStop, SetQuantities, TakeOff, UnlockTruck, Unpin
from tasks.faults import FaultsFound
from tasks.publish import comparisons
from tasks.report import plan_values
from tasks.store import Catalogue
from tasks.wording import labels

router = APIRouter(prefix="/days/{date}/edit")

Text = Annotated[str, Form()]
Trip = Annotated[int | None, Form(ge=1)]


def _draft(context: PageContext, date: dt.date) -> HandDraft:
    return HandDraft(context.site, version_of(Catalogue(context.site), date))


class EditForm:
    """A posted form about the draft, with the revision of it that the person was looking at."""

    def __init__(self, context: Context, date: dt.date, revision: Text) -> None:
        self.context, self.date, self.revision = context, date, revision
        self.url = f"/days/{date}/edit"

    def draft(self) -> HandDraft:
        """Load the draft, unless it has changed since the form was drawn."""
        draft = _draft(self.context, self.date)
        draft.expect(self.revision)
        return draft

    def apply(self, edit: Edit) -> Response:
        return self.board_after(lambda draft: draft.apply(edit, self.context.desk.options))

    def board_after(self, change: Callable[[HandDraft], None]) -> Response:
        """Make a change, and answer with the board, or with the unchanged board and the reason."""
        draft, refusal = _draft(self.context, self.date), []
        try:
            draft.expect(self.revision)
            change(draft)
        except CrossdockError as error:
            refusal = _why_refused(error)
        values = _board(self.context, HandDraft(draft.site, draft.published), refusal)
        return self.context.render("desk/editor/board.html", 400 if refusal else 200, **values)


Posted = Annotated[EditForm, Depends()]


def _why_refused(error: CrossdockError) -> list[Phrase]:
    """Say why an edit was refused, without file and column: they would name pins not yet written."""
    if isinstance(error, FaultsFound):
        return list(dict.fromkeys(fault.problem for fault in error.faults))
    return error_lines(error)


def _board(context: PageContext, draft: HandDraft, refusal: Sequence[Phrase] = ()) -> dict[str, Any]:
    values = {} if draft.is_overtaken else plan_values(context.localized(draft.version), whole_fleet=True)
    return values | {"date": draft.published.day.date, "draft": draft, "refusal": refusal}


@router.get("")
def editor(context: Context, date: dt.date) -> Response:
    if not Catalogue(context.site).find(date):
        return context.render("desk/no_plan.html", date=date)
    return context.render("desk/editor/page.html", **_board(context, _draft(context, date)))


@router.get("/outdated")
def outdated(context: Context, date: dt.date) -> Response:
    """Warn if the day's files have changed since the plan. It loads apart, as it reads the files."""
    day, found = (
        version_of(Catalogue(context.site), date).day,
        check_files(context.site, date, skip_bad_rows=True),
    )
    changed = set(changed_inputs(day, found.day)) if found.day else {"faults"}
    return context.render("desk/editor/outdated.html", date=date, changed=changed)


@router.get("/attention")
def attention(context: Context, date: dt.date) -> Response:
    """List the draft's exceptions. They load after the board, since explaining is slower than pricing."""
    draft = _draft(context, date)
    version = draft.finished() if draft.steps and not draft.is_overtaken else draft.version
    return context.render(
        "desk/editor/attention.html", **plan_values(context.localized(version), whole_fleet=True)
    )


@router.get("/stop")
def stop_form(
    context: Context, date: dt.date, customer_id: str, truck_id: str = "", trip: int | None = None
) -> Response:
    draft = _draft(context, date)
    day, dispatch = draft.version.day, draft.version.plan.dispatch
    lines = dispatch[dispatch["customer_id"] == customer_id].merge(day.products, on="product_id")
    return context.render(
        "desk/editor/stop.html",
        date=date,
        draft=draft,
        customer_id=customer_id,
        name="".join(day.customers["name"][day.customers["customer_id"] == customer_id]) or customer_id,
        truck_id=truck_id,
        trip=trip,
        lines=lines.fillna({"pack_kg": 0, "packs": 0}).to_dict("records"),
    )


@router.post("/move")
def move(
    editing: Posted,
    customer_id: Text,
    truck_id: Text,
    trip: Trip = None,
    beside: Text = "",
    after: Annotated[bool, Form()] = False,
    from_truck: Text = "",
    from_trip: Trip = None,
) -> Response:
    return editing.apply(MoveStop(customer_id, truck_id, trip, beside, after, from_truck, from_trip))


@router.post("/quantities")
def set_quantities(
    editing: Posted,
    customer_id: Text,
    product_id: Annotated[list[str], Form()],
    quantity: Annotated[list[float], Form()],
    was: Annotated[list[float], Form()],
    fixed: Annotated[list[str] | None, Form()] = None,
) -> Response:
    """Pin the quantities that were changed, or ticked to stay. 0 for every product pins them all."""
    changed = {
        product: new
        for product, new, old in zip(product_id, quantity, was, strict=False)
        if new != old or product in (fixed or ()) or not any(quantity)
    }
    return editing.apply(SetQuantities(customer_id, changed))


@router.post("/take-off")
def take_off(editing: Posted, customer_id: Text, truck_id: Text, trip: Trip = None) -> Response:
    return editing.apply(TakeOff(customer_id, truck_id, trip))


@router.post("/lock")
def lock(editing: Posted, truck_id: Text) -> Response:
    return editing.apply(LockTruck(truck_id))


@router.post("/unlock")
def unlock(editing: Posted, truck_id: Text) -> Response:
    return editing.apply(UnlockTruck(truck_id))


@router.post("/unpin")
def unpin(editing: Posted, customer_id: Text) -> Response:
    return editing.apply(Unpin(customer_id))


@router.post("/undo")
def undo(editing: Posted) -> Response:
    return editing.board_after(HandDraft.undo)


@router.post("/discard")
def discard(editing: Posted) -> Response:
    editing.draft().discard()
    return editing.context.redirect(editing.url, Phrase("The changes are discarded."))


@router.post("/improve")
def improve(editing: Posted) -> Response:
    draft, context = editing.draft(), editing.context

    def work(job: Job) -> JobResult:
        draft.improve(context.desk.options, job.on_progress)
        return JobResult(editing.url)

    return context.start_job(Phrase("Improving the rest"), work, subject=str(editing.date), back=editing.url)


@router.get("/compare")
def compare(context: Context, date: dt.date) -> Response:
    draft = _draft(context, date)
    if draft.is_overtaken or not draft.steps:
        return context.redirect(f"/days/{date}/edit")
    version = context.localized(draft.finished())
    values = plan_values(version, *comparisons(Catalogue(context.site), version))
    moved = [lines.to_dict("records") for lines in draft.quantities_moved()]
    names = labels(version.day.customers, "customer_id"), labels(version.day.products, "product_id")
    return context.render(
        "desk/editor/compare.html", **values, date=date, draft=draft, moved=moved, names=names
    )


@router.post("/publish")
def publish(editing: Posted) -> Response:
    draft, context = editing.draft(), editing.context
    warnings: list[Phrase] = []
    if trucks := draft.changed_after_due():
        warnings.append(
            Phrase(
                "This changes a trip of {trucks} that is past its time. Tell the driver at once.",
                trucks=", ".join(trucks),
            )
        )

    def work(_: Job) -> JobResult:
        return result_of(publish_by_hand(draft), *warnings)

    return context.start_job(Phrase("Publishing"), work, subject=str(editing.date), back=editing.url)
