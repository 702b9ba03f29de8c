"""What becomes of dropped files: each is saved, refused, or left waiting with a question."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks.dropped_files import IN_PARTS, DroppedFiles
from tasks.input_folder import InputFile, InputFolder, one_change


@dataclass
class DropResult:
    """What was done with the files of one upload."""

    notices: list[Phrase] = field(default_factory=list)
    refusals: list[InputRefused] = field(default_factory=list)
    waiting: list[str] = field(default_factory=list)


def drop_files(inputs: InputFolder, files: Sequence[InputFile], *, can_ask: bool) -> DropResult:
    """Save the files that overlap nothing, and leave the others waiting for an answer.

    A program cannot be asked, so its file replaces a namesake or a whole table, unless the namesake has
    none of its lines.
    """
    result = DropResult()
    for batch in _batches(files):
        with one_change:
            drop = DroppedFiles.receive(inputs, batch)
            try:
                _decide(drop, result, can_ask=can_ask)
            except InputRefused as refused:
                result.refusals.append(refused)
            finally:
                drop.discard()
    return result


def save_drop(drop: DroppedFiles, replaced: Sequence[Path]) -> Phrase:
    """Save dropped files in place of those, and say so."""
    saved, kept = drop.save(replaced)
    if not kept:
        return Phrase("Saved as {names}.", names=", ".join(saved))
    return Phrase(
        "Saved as {names}. {old} is no longer read, and is under Replaced files.",
        names=", ".join(saved),
        old=", ".join(path.name for path in replaced),
    )


def _batches(files: Sequence[InputFile]) -> Iterator[list[InputFile]]:
    """Yield the files one by one, but those that make up one whole table together."""
    whole: dict[str, dict[str, InputFile]] = {}
    for file in files:
        if file.table in IN_PARTS or file.name.casefold() in whole.setdefault(file.table, {}):
            yield [file]
        else:
            whole[file.table][file.name.casefold()] = file
    yield from (list(batch.values()) for batch in whole.values())


def _decide(drop: DroppedFiles, result: DropResult, *, can_ask: bool) -> None:
    if can_ask and drop.is_already_there:
        result.notices.append(Phrase("{names} is already here, so nothing was changed.", names=drop.names))
        return
    overlaps, is_whole = drop.overlaps, drop.table not in IN_PARTS
    if can_ask:
        # A template that nobody has filled in is not worth a question.
        must_ask = any(overlap.rows != 0 for overlap in overlaps)
    else:
        overlaps = [overlap for overlap in overlaps if overlap.is_namesake or is_whole]
        has_lines = bool(drop.contents.lines) and not is_whole
        must_ask = has_lines and any(overlap.rows and not overlap.shared_lines for overlap in overlaps)
    replaced = [overlap.path for overlap in overlaps]
    if not must_ask:
        result.notices.append(save_drop(drop, replaced))
        return
    try:
        drop.check(replaced)
    except InputRefused:
        if not _could_be_added(drop):
            raise
    result.waiting.append(drop.names)
    drop.wait()


def _could_be_added(drop: DroppedFiles) -> bool:
    try:
        drop.check([])
    except InputRefused:
        return False
    return drop.can_be_added
