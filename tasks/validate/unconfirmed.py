"""The exceptions for what rests on a guess: layouts that nobody has confirmed, and cells outside them."""

from collections.abc import Iterable, Iterator

from schemas.i18n import Advice, Joined, Phrase
from tasks.ingest import SheetReading, TextTable
from tasks.wording import ExceptionRow, exception

_MOST_OF_A_SHEET = 5


def readings_of(parts: Iterable[TextTable]) -> list[SheetReading]:
    """List the record of each sheet that these parts came from."""
    return list({id(part.reading): part.reading for part in parts if part.reading}.values())


def unconfirmed_rows(readings: list[SheetReading], date: str, language: str) -> Iterator[ExceptionRow]:
    """Yield one exception for each unconfirmed layout of a file, and one for each doubt."""
    remedy = Advice(
        terminal=Phrase(
            "Look at what `crossdock check {date}` says was read. If it is right, run it with --confirm.",
            date=date,
        ),
        desk=Phrase("Click How it was read beside the file, and confirm it if it is right."),
    )
    told = set()
    for reading in readings:
        # The sheets of one workbook often share a layout.
        layout = reading.file.removesuffix(f" [{reading.sheet}]"), reading.layout.name
        if reading.needs_confirming and layout not in told:
            told.add(layout)
            guess = Phrase(
                "{file} was read by a guess, since nobody has confirmed its layout.", file=reading.file
            )
            yield exception("unconfirmed", "layout", Joined(" ", [guess, remedy]), language)
        doubts = [
            doubt for doubt in reading.doubts if doubt.cause == "unread" or not reading.needs_confirming
        ]
        # Sorted, so that the order of the rows does not make a new version of the plan.
        doubts = sorted(set(doubts), key=lambda doubt: str(doubt.problem))
        for doubt in doubts[:_MOST_OF_A_SHEET]:
            said = Joined(": ", [reading.file, doubt.problem])
            is_told = reading.needs_confirming or not doubt.words
            yield exception(
                "unconfirmed", doubt.cause, Joined(" ", [said, "" if is_told else remedy]), language
            )
        if more := len(doubts[_MOST_OF_A_SHEET:]):
            rest = Phrase("{file} has more such cells: {count}.", file=reading.file, count=more)
            yield exception("unconfirmed", "unread", rest, language)
