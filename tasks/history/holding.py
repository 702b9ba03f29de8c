"""After a recall: how to keep on the dock what has not left."""

from tasks.history.answer import Answer
from tasks.history.formats import as_csv

_COLUMNS = ["lot", "pallet_id", "product_id", "supplier", "reason"]


def how_to_hold(ids: dict[str, list[str]]) -> list[str]:
    """The history cannot know which trucks have left, so this is said even if all was planned to go."""
    cells = {column: spellings[0] for column, spellings in ids.items()} | {"reason": "Recall"}
    return [
        "To hold what is still on the dock, add this row to master/holds.csv (a new file needs both lines):",
        *as_csv(Answer(_COLUMNS, [tuple(cells.get(column) for column in _COLUMNS)])).splitlines(),
        "Then run `crossdock replan DATE --now HH:MM` for the day under way, and plan any later day again. "
        "The row holds all goods that match it, until it is deleted.",
    ]
