"""NumPy record arrays declared as annotated classes, so that fields have names that mypy checks."""

from functools import cache
from typing import Annotated, Any, Protocol, TypeVar, cast, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

Int32 = Annotated[int, np.int32]
Float32 = Annotated[float, np.float32]
Record = TypeVar("Record")


class Records(Protocol[Record]):
    """Indexed by position for a record, or in Python by name for a column."""

    @overload
    def __getitem__(self, index: int | tuple[int, int]) -> Record: ...
    @overload
    def __getitem__(self, index: str) -> NDArray[Any]: ...
    @overload
    def __setitem__(self, index: int | tuple[int, int], value: Record) -> None: ...
    @overload
    def __setitem__(self, index: str, value: object) -> None: ...
    def __len__(self) -> int: ...
    @property
    def shape(self) -> tuple[int, ...]: ...


@cache
def _dtype(kind: type) -> np.dtype[np.void]:
    plain = {int: np.int64, float: np.float64, bool: np.bool_}
    hints = get_type_hints(kind, include_extras=True)
    fields = [(name, plain.get(hint) or hint.__metadata__[0]) for name, hint in hints.items()]
    return np.dtype(fields, align=True)


def table(kind: type[Record], *shape: int, **columns: object) -> Records[Record]:
    """Records that are zero but for the given columns."""
    rows = np.zeros(shape, _dtype(cast(type, kind))).view(np.recarray)
    for name, values in columns.items():
        rows[name] = values
    return cast(Records[Record], rows)


def record(kind: type[Record], **fields: object) -> Record:
    """One record that both Python and kernels can change."""
    return table(kind, 1, **fields)[0]
