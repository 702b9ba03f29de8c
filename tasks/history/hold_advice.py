"""After a recall: how to keep on the dock what has not left."""

from schemas.i18n import Advice, Phrase, Verbatim
from tasks.history.answer import Answer
from tasks.history.formats import as_csv

_COLUMNS = ["lot", "pallet_id", "product_id", "supplier", "reason"]


def how_to_hold(ids: dict[str, list[str]]) -> list[Phrase]:
    """Advise how to hold the goods. It is always said, since the history cannot know what has left."""
    holds = [{column: spellings[0], "reason": "Recall"} for column, spellings in ids.items()]
    row = as_csv(Answer(_COLUMNS, [tuple(map(cells.get, _COLUMNS)) for cells in holds]))
    return [
        Phrase(
            "To hold what is still on the dock, add this to master/holds.csv "
            "(only a new file needs the first line):"
        ),
        *map(Verbatim, row.splitlines()),
        Advice(
            terminal=Phrase(
                "Then run `crossdock replan DATE --now HH:MM` for the day under way, "
                "and plan any later day again. "
                "The row holds all goods that match it, until it is deleted."
            ),
            desk=Phrase("Then use “Incident” for the day under way, and plan any later day again."),
        ),
    ]
