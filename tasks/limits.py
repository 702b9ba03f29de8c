"""Sizes past which input is refused before memory is spent on it. All lie well above real use."""

from schemas.i18n import Phrase
from tasks.faults import Unreadable

MB = 1_000_000
SETTINGS_BYTES = 1 * MB
FILE_BYTES = 50 * MB
TRAVEL_FILE_BYTES = 200 * MB
UNPACKED_BYTES = 250 * MB
CELLS = 25_000_000
CUSTOMERS_A_DAY = 5_000
_ROWS_OF_OTHER_TABLES = 50_000
ROWS = {
    "products": 50_000,
    "customers": 50_000,
    "trucks": 5_000,
    "contracts": 500_000,
    "travel": 5_000_000,
    "orders": 1_000_000,
    "arrivals": 200_000,
}


def check_bytes(size: int, limit: int) -> None:
    """Refuse a file of more than `limit` bytes."""
    if size > limit:
        raise _too_large(Phrase("The file is too large"), size, limit)


def check_unpacked_bytes(size: int) -> None:
    """Refuse a zipped workbook that would unpack to too many bytes."""
    if size > UNPACKED_BYTES:
        raise _too_large(Phrase("The unpacked workbook is too large"), size, UNPACKED_BYTES)


def check_cells(count: int) -> None:
    """Refuse a sheet that spans too many cells, filled or not."""
    if count > CELLS:
        raise Unreadable(
            Phrase(
                "The sheet is too large: it spans more than the limit of {most} cells. "
                "Delete the rows and columns outside the table (Ctrl+End shows the last cell).",
                most=CELLS,
            )
        )


def most_rows(table: str) -> int:
    """Return how many rows a table may have."""
    return ROWS.get(table, _ROWS_OF_OTHER_TABLES)


def check_rows(table: str, count: int) -> None:
    """Refuse a table with too many rows."""
    if count > (most := most_rows(table)):
        raise Unreadable(
            Phrase(
                "There are too many rows: the limit for {table} is {most}. Remove those not needed.",
                table=table,
                most=most,
            )
        )


def _too_large(problem: Phrase, size: int, limit: int) -> Unreadable:
    return Unreadable(
        Phrase(
            "{problem}: {size} MB, and the limit is {most} MB. "
            "Remove what is not needed, such as old rows, pictures and other sheets.",
            problem=problem,
            size=round(size / MB, 1),
            most=limit // MB,
        )
    )
