"""Notes on phone numbers that Excel has damaged by treating them as numbers."""

from collections.abc import Iterator

from schemas.i18n import Phrase
from tasks.faults import some_of
from tasks.validate.table import Table

# As a number, a phone loses its 0 or +, or is saved as 8.49E+10. Hotlines (1800, 1900) begin with neither.
_TAKEN_FOR_A_NUMBER = r"(?!1[89]00\d{4}(?:\d\d)?$)[1-9]\d{7,}(?:[.,]0+)?$|\d[.,]\d+[eE]\+?\d+$"


def damaged_phones(*tables: Table) -> Iterator[Phrase]:
    """Note each file with such phones. What was lost cannot be known, so they are printed as they are."""
    for table in tables:
        phones = table.values["phone"].fillna("").astype(object)
        damaged = table.origins[phones.str.match(_TAKEN_FOR_A_NUMBER).astype(bool)]
        for file, places in damaged.groupby("file"):
            yield Phrase(
                "{file}, column {column}, rows {rows}: a phone such as {phone} has lost its first 0 or + to "
                "Excel, and is printed so. Type it again with spaces, or format the column as Text first.",
                file=file,
                column=table.headers[str(file)].get("phone", "phone"),
                rows=some_of([str(row) for row in places["row"]]),
                phone=phones[places.index[0]],
            )
