"""The amendment that records an edit: only the pins that it changed, so that a colleague's stay."""

from collections.abc import Sequence

from schemas.amendments import PinChange, QuantityPin
from schemas.i18n import Phrase, encode_phrase
from tasks.edit.routes import EditableRoutes


def pin_change(before: EditableRoutes, after: EditableRoutes, words: Phrase) -> PinChange:
    """Make the amendment that turns the pins of `before` into those of `after`."""
    old, new = before.stop_pins(), after.stop_pins()
    # A stop that is put where a file or a lock had it is now the planner's own decision.
    changed = {customer for customer in old | new if old.get(customer) != new.get(customer)} | after.moved
    old_order = before.pinned_order()
    return PinChange(
        words=encode_phrase(words),
        stops={customer: new.get(customer, ()) for customer in sorted(changed)},
        order={
            truck_id: calls
            for truck_id, calls in after.pinned_order().items()
            if not _is_within(calls, old_order.get(truck_id, ())) or changed & {call[0] for call in calls}
        },
        quantities=tuple(
            QuantityPin(*line, *after.quantities.get(line, ()))
            for line in sorted(before.quantities | after.quantities)
            if before.quantities.get(line) != after.quantities.get(line)
        ),
        moved=tuple(sorted(after.moved)),
    )


def _is_within(calls: Sequence[object], others: Sequence[object]) -> bool:
    """Do all the calls come among the others, in the same order?"""
    rest = iter(others)
    return all(call in rest for call in calls)
