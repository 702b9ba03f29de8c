"""Change a plan by hand. An edit is answered with the board as it then stands, which a script swaps in."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Form, Response

from crossdock.desk.checking import findings
from crossdock.desk.error_lines import Words, words_of
from crossdock.desk.jobs import Done, Job
from crossdock.desk.planning import done_with
from crossdock.desk.published import version_of
from crossdock.desk.visit import PageVisit, Visiting
from flows.day.edit import HandDraft
from flows.day.publish_edits import publish_by_hand
from schemas.errors import CrossdockError
from schemas.i18n import Phrase
from tasks.changed_inputs import changed_inputs
from tasks.edit import Edit, LockTruck, MoveStop, SetQuantities, UnlockTruck, Unpin
from tasks.input_folder import InputFolder
from tasks.publish import comparisons
from tasks.report import plan_values
from tasks.store import Catalogue

router = APIRouter(prefix="/days/{date}/edit")

Text = Annotated[str, Form()]
Trip = Annotated[int | None, Form(ge=1)]


def _draft(visit: PageVisit, date: dt.date) -> HandDraft:
    return HandDraft(visit.site, version_of(Catalogue(visit.site), date))


class Editing:
    """A form about the draft. It says which revision of it the person was looking at."""

    def __init__(self, visit: Visiting, date: dt.date, revision: Text) -> None:
        self.visit, self.date, self.revision = visit, date, revision
        self.url = f"/days/{date}/edit"

    def draft(self) -> HandDraft:
        draft = _draft(self.visit, self.date)
        draft.expect(self.revision)
        return draft

    def apply(self, edit: Edit) -> Response:
        return self.board_after(lambda draft: draft.apply(edit, self.visit.desk.options))

    def board_after(self, change: Callable[[HandDraft], None]) -> Response:
        draft, refusal = _draft(self.visit, self.date), []
        try:
            draft.expect(self.revision)
            change(draft)
        except CrossdockError as error:
            # A fault's file and column would name pins that nobody has written yet.
            refusal = [
                line.values.get("problem", line) if isinstance(line, Phrase) else line
                for line in words_of(error)
            ]
        values = _board(HandDraft(draft.site, draft.published), refusal)
        return self.visit.page("desk/editor/board.html", 400 if refusal else 200, **values)


Posted = Annotated[Editing, Depends()]


def _board(draft: HandDraft, refusal: Sequence[object] = ()) -> dict[str, Any]:
    values = {} if draft.is_overtaken else plan_values(draft.version, whole_fleet=True)
    return values | {"date": draft.published.day.date, "draft": draft, "refusal": refusal}


@router.get("")
def editor(visit: Visiting, date: dt.date) -> Response:
    if not Catalogue(visit.site).find(date):
        return visit.page("desk/no_plan.html", date=date)
    return visit.page("desk/editor/page.html", **_board(_draft(visit, date)))


@router.get("/outdated")
def outdated(visit: Visiting, date: dt.date) -> Response:
    """Part of a page, which asks for it apart because it reads the day's files."""
    day, found = version_of(Catalogue(visit.site), date).day, findings(visit.site, date, skip_bad_rows=True)
    changed = set(changed_inputs(day, found.day)) if found.day else {"faults"}
    return visit.page("desk/editor/outdated.html", date=date, changed=changed)


@router.get("/attention")
def attention(visit: Visiting, date: dt.date) -> Response:
    """Asked for after the board, since explaining a shortage takes longer than pricing it."""
    draft = _draft(visit, date)
    version = draft.finished() if draft.steps and not draft.is_overtaken else draft.version
    return visit.page("desk/editor/attention.html", **plan_values(version, whole_fleet=True))


@router.get("/stop")
def stop_form(
    visit: Visiting, date: dt.date, customer_id: str, truck_id: str = "", trip: int | None = None
) -> Response:
    draft = _draft(visit, date)
    day, dispatch = draft.version.day, draft.version.plan.dispatch
    lines = dispatch[dispatch["customer_id"] == customer_id].merge(day.products, on="product_id")
    return visit.page(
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
) -> Response:
    changed = {
        product: new for product, new, old in zip(product_id, quantity, was, strict=False) if new != old
    }
    return editing.apply(SetQuantities(customer_id, changed))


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
    return editing.visit.go(editing.url, Phrase("The changes are discarded."))


@router.post("/improve")
def improve(editing: Posted) -> Response:
    draft, visit = editing.draft(), editing.visit

    def work(job: Job) -> Done:
        draft.improve(visit.desk.options, job.on_progress)
        return Done(editing.url)

    return visit.start(Phrase("Improving the rest"), work, subject=str(editing.date), back=editing.url)


@router.get("/compare")
def compare(visit: Visiting, date: dt.date) -> Response:
    draft = _draft(visit, date)
    if draft.is_overtaken or not draft.steps:
        return visit.go(f"/days/{date}/edit")
    version = draft.finished()
    values = plan_values(version, *comparisons(Catalogue(visit.site), version))
    return visit.page("desk/editor/compare.html", **values, date=date, draft=draft)


@router.post("/publish")
def publish(editing: Posted) -> Response:
    draft, visit, shelf = editing.draft(), editing.visit, InputFolder(editing.visit.site, editing.date)
    warnings: list[Words] = []
    if trucks := draft.changed_after_due():
        warnings.append(
            Phrase(
                "This changes a trip of {trucks} that is past its time. Tell the driver at once.",
                trucks=", ".join(trucks),
            )
        )

    def work(_: Job) -> Done:
        return done_with(publish_by_hand(draft, shelf.put_pins), *warnings)

    return visit.start(Phrase("Publishing"), work, subject=str(editing.date), back=editing.url)
