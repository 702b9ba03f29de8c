"""Saving one truck's notes. Only the boxes that a planner changed are taken, so a colleague's work stays."""

import hashlib
from collections.abc import Mapping
from typing import NamedTuple

from pydantic import BaseModel, Json

from crossdock.desk.closing.boxes import NoteBox, box_name, boxes_of, customer_of, place
from crossdock.desk.closing.notes import DayNotes, SignedNote
from crossdock.desk.closing.rows import NoteRow, reported_rows
from flows.day.close import Closing, close_day
from schemas.errors import BadValue
from schemas.i18n import Joined, Phrase
from schemas.site import Site
from tasks.faults import FaultsFound, quoted

_ATTRIBUTES = {"quantity": "received_kg", "net_kg": "weighed_kg", "goods": "goods"}


class TruckForm(BaseModel):
    """What a truck's page sends beside its boxes."""

    truck_id: str = ""
    seen_plan: str = ""
    """The `plan_digest` of the notes that were shown."""
    shown: Json[dict[str, str]] = {}
    """What the boxes held when the page was drawn, blank ones aside."""
    other_note: str = ""
    other_product: str = ""
    other_quantity: str = ""

    def changes(self, sent: Mapping[str, str]) -> dict[str, str]:
        """Pick the boxes that the planner changed. A tick that was taken off is not sent at all."""
        typed = {name: sent.get(name, "").strip() for name in (*self.shown, *sent) if "/" in name}
        return {name: text for name, text in typed.items() if text != self.shown.get(name, "")}


class BoxFault(NamedTuple):
    """Why the notes were not saved, and the name of the box that it is about, if any."""

    words: Phrase
    box: str = ""


def plan_digest(notes: list[SignedNote]) -> str:
    """Make a key that changes if a new version gives a truck other stops or goods."""
    planned = {
        (note.customer_id, note.trip, line.product_id, line.lot, line.pack_kg or 0)
        for note in notes
        for line in note.lines
        if line.planned_kg
    }
    amounts = [round(sum(line.planned_kg for line in note.lines), 3) for note in notes if note.truck_id]
    return hashlib.sha256(repr((sorted(planned), amounts)).encode()).hexdigest()[:16]


class TruckSaver:
    """Enters a form's changes into the day's notes as they are now, and records them."""

    def __init__(self, day: DayNotes, form: TruckForm, language: str) -> None:
        self._day, self._form, self._language = day, form, language
        self._notes = day.by_truck().get(form.truck_id, [])
        self._changed: set[str] = set()
        self.faults: list[BoxFault] = []

    def save(self, site: Site, changes: dict[str, str]) -> Closing | None:
        """Record the changes. Returns None if there are none, or `faults`. May raise `Overtaken`."""
        boxes = boxes_of(self._notes)
        self._check_plan({name: text for name, text in changes.items() if name not in boxes})
        changes = {name: text for name, text in changes.items() if name in boxes}
        for name, box in boxes.items():
            if name in changes or changes.get(box_name("is_recorded", box.note)) == "":
                self._check_colleague(name, box, changes.get(name, ""))
        # A tick that was taken off comes last, as it takes back the whole note.
        for name in sorted(changes, key=lambda name: boxes[name].attribute == "is_recorded"):
            self._enter(boxes[name], changes[name])
        self._add_other_goods()
        for note in self._day.notes:
            if note.customer_id in self._changed and note.is_mentioned:
                for line in note.unanswered:
                    problem = Phrase("Say how much the customer kept, even if it is 0.")
                    self._flag(NoteBox("received_kg", note, line), problem)
        return self._record(site) if self._changed and not self.faults else None

    def _check_plan(self, lost: dict[str, str]) -> None:
        if lost or self._form.seen_plan not in ("", plan_digest(self._notes)):
            words = Phrase("These notes have changed since the page was opened. Check them, and save again.")
            self.faults.append(BoxFault(words))
        for name, text in lost.items():
            if text and not name.startswith("is_"):
                customer = self._day.customers.get(customer_of(name), customer_of(name))
                words = Phrase(
                    "{customer}: the line where you typed {text} is no longer here.",
                    customer=customer,
                    text=quoted(text),
                )
                self.faults.append(BoxFault(words))

    def _check_colleague(self, name: str, box: NoteBox, text: str) -> None:
        present = box.text(self._language)
        if (
            self._form.shown
            and box.note.is_mentioned
            and present not in (self._form.shown.get(name, ""), text)
        ):
            problem = Phrase(
                "Someone has just recorded {theirs} here. Save again to replace it with {yours}.",
                theirs=quoted(present),
                yours=quoted(text),
            )
            self._flag(box, problem)

    def _enter(self, box: NoteBox, text: str) -> None:
        try:
            box.enter(text, self._language)
        except BadValue as error:
            self._flag(box, error.message)
        self._changed.add(box.note.customer_id)
        box.note.is_mentioned = box.attribute != "is_recorded" or bool(text)

    def _add_other_goods(self) -> None:
        """Add the goods that a customer kept though they were not on its note."""
        form, day = self._form, self._day
        if not (form.other_note or form.other_product or form.other_quantity.strip()):
            return
        strangers = [] if form.truck_id else day.without_a_note()
        day.notes += strangers
        note = {box_name("note", note): note for note in (*self._notes, *strangers)}.get(form.other_note)
        if not (note and form.other_product in day.products and form.other_quantity.strip()):
            words = Phrase("For goods that are not on a note, give the customer, product and quantity.")
            self.faults.append(BoxFault(words, "other_quantity"))
        elif same := [line for line in note.lines if line.product_id == form.other_product]:
            problem = Phrase("This is on the note already. Give all that was kept on that line.")
            self._flag(NoteBox("received_kg", note, same[0]), problem)
        else:
            note.lines.append(line := day.empty_line(form.other_product))
            self._enter(NoteBox("received_kg", note, line), form.other_quantity.strip())

    def _record(self, site: Site) -> Closing | None:
        day, rows = self._day, reported_rows(self._day, self._changed)
        seen = day.version.number, day.actuals.number if day.actuals else 0
        cells = [row.cells for row in rows]
        try:
            return close_day(site, day.version.day.date, cells, so_far=not day.is_closed, seen=seen)
        except FaultsFound as refused:
            for fault in refused.faults:
                self._flag_row(rows[fault.row - 1] if fault.row else NoteRow({}), fault.column, fault.problem)
            return None

    def _flag_row(self, row: NoteRow, column: str, problem: Phrase) -> None:
        if row.note:
            attribute = _ATTRIBUTES.get(column, "received_kg") if row.line else column
            self._flag(NoteBox(attribute, row.note, row.line), problem)
        else:
            customer_id = row.cells.get("customer_id", "")
            self.faults.append(
                BoxFault(Joined(": ", [self._day.customers.get(customer_id, customer_id), problem]))
            )

    def _flag(self, box: NoteBox, problem: Phrase) -> None:
        name = box_name(box.attribute, box.note, box.line)
        if all(fault.box != name for fault in self.faults):
            self.faults.append(BoxFault(Joined(": ", [place(box.note, box.line), problem]), name))
