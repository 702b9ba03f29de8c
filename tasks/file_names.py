"""The mark at the end of a file's name, as in `orders (+1).xlsx`, that says it counts beside the others."""

import re
from pathlib import PurePosixPath

from tasks.names import id_key

_MARK = re.compile(r" ?\(\+\d+\)$")
_MARKED_FILE = re.compile(r"\(\+\d+\)\.\w+( \[.*\])?$")


def is_addition(name: str) -> bool:
    """Whether a file has the mark. A sheet's name may follow the file's."""
    return bool(_MARKED_FILE.search(name))


def as_addition(name: str, number: int) -> str:
    """Give a file's name the mark with that number."""
    path = PurePosixPath(name)
    return f"{_MARK.sub('', path.stem)} (+{number}){path.suffix}"


def plain_stem(name: str) -> str:
    """Return the key by which names are compared, without the mark or the file's type."""
    return id_key(_MARK.sub("", PurePosixPath(name).stem))
