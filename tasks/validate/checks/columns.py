"""Each column against the checks of its schema, in a planner's words."""

import numpy as np
import pandas as pd
import pandera.pandas as pa

from schemas.i18n import Phrase
from schemas.inputs import INPUT_TABLES
from tasks.validate.table import Table

_PLAIN_RANGES = ("in_range", "greater_than_or_equal_to", "less_than_or_equal_to")


def check_columns(table: Table) -> None:
    """Not through the schema's `validate`, whose fixed cost is most of the time that a small site takes."""
    for name, column in INPUT_TABLES[table.name].columns.items():
        values = table.values[name]
        blank = values.isna().to_numpy()
        if not column.nullable:
            table.flag(blank, name, Phrase("This cell must not be blank. Fill it in, or delete the row."))
        for check in column.checks if not blank.all() else ():
            table.flag(_breaks(values, check).to_numpy(bool, na_value=False) & ~blank, name, _problem(check))


def _breaks(values: pd.Series, check: pa.Check) -> "pd.Series[bool]":
    limits = check.statistics or {}
    if check.name in _PLAIN_RANGES and limits.get("include_min", True) and limits.get("include_max", True):
        least, most = limits.get("min_value", -np.inf), limits.get("max_value", np.inf)
        return ~values.astype(float).between(least, most)
    if check.name == "isin":
        return ~values.isin(limits["allowed_values"])
    passed: pd.Series[bool] = check(values.dropna()).check_output
    return ~passed.reindex(values.index, fill_value=True)


def _problem(check: pa.Check) -> Phrase:
    limits = check.statistics or {}
    least, most = limits.get("min_value"), limits.get("max_value")
    if check.name == "greater_than":
        return Phrase("This must be above {least}.", least=least)
    if least is None and most is None:
        return Phrase(
            "This must be one of {values}.", values=", ".join(map(str, limits.get("allowed_values", ())))
        )
    if most is None:
        return Phrase("This must be {least} or more.", least=least)
    if least is None:
        return Phrase("This must be {most} or less.", most=most)
    return Phrase("This must be from {least} to {most}.", least=least, most=most)
