"""Times are whole minutes from 00:00 of the delivery date, on the dock's clock."""

DAY_MINUTES = 24 * 60
LAST_MINUTE = 48 * 60


def format_clock(minutes: int) -> str:
    """Write 1530 as 25:30."""
    return f"{minutes // 60:02d}:{minutes % 60:02d}"
