"""Sizes past which input is refused before memory is spent on it. All lie well above real use."""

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


def check_bytes(size: int, limit: int, what: str = "The file") -> None:
    if size > limit:
        raise Unreadable(
            f"{what} is too large: {size / MB:,.1f} MB, and the limit is {limit // MB} MB. "
            "Remove what is not needed, such as old rows, pictures and other sheets."
        )


def check_cells(count: int) -> None:
    if count > CELLS:
        raise Unreadable(
            f"The sheet is too large: it spans more than the limit of {CELLS:,} cells. "
            "Delete the rows and columns outside the table (Ctrl+End shows the last cell)."
        )


def most_rows(table: str) -> int:
    return ROWS.get(table, _ROWS_OF_OTHER_TABLES)


def check_rows(table: str, count: int) -> None:
    if count > most_rows(table):
        raise Unreadable(
            f"There are too many rows: the limit for {table} is {most_rows(table):,}. "
            "Remove those not needed."
        )
