"""Validation of a table by its pandera schema, with the failure cases put in a planner's words."""

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors

from schemas.columns import needed_columns
from schemas.i18n import Phrase
from schemas.inputs import READ_TABLES
from tasks.validate.table import Table


def check_schema(table: Table) -> None:
    """Flag each cell or row that fails a check of the table's schema.

    A column that no file has holds only its default, and is skipped to save time. Keys are left to
    `duplicate_rows`, since they can be compared only once their ids have one spelling.
    """
    whole = READ_TABLES[table.name]
    wanted = {*table.given_columns, *needed_columns(whole)}
    columns = {name: column for name, column in whole.columns.items() if name in wanted}
    for failure in _failures(pa.DataFrameSchema(columns, whole.checks, name=whole.name), table.values):
        rows = table.values.index.isin(failure.failure_cases["index"])
        table.flag(rows, failure.column_name or "", _problem(failure))


def duplicate_rows(keys: pd.DataFrame) -> pd.DataFrame:
    """Return every row whose key another row has too."""
    schema = pa.DataFrameSchema(unique=list(keys.columns), report_duplicates="all")
    for failure in _failures(schema, keys):
        return keys[keys.index.isin(failure.failure_cases["index"])]
    return keys[:0]


def _failures(schema: pa.DataFrameSchema, rows: pd.DataFrame) -> list[SchemaError]:
    if rows.empty:
        return []
    try:
        # In place on a shallow copy, or pandera would copy a million rows.
        schema.validate(rows.copy(deep=False), lazy=True, inplace=True)
    except SchemaErrors as errors:
        # A failure that names no rows, such as a wrong type, is ours and not the file's.
        if not all(isinstance(error.failure_cases, pd.DataFrame) for error in errors.schema_errors):
            raise
        return errors.schema_errors
    return []


def _problem(failure: SchemaError) -> Phrase:
    if failure.reason_code == SchemaErrorReason.SERIES_CONTAINS_NULLS:
        return Phrase("This cell must not be blank. Fill it in, or delete the row.")
    check = failure.check
    limits = getattr(check, "statistics", None) or {}
    least, most = limits.get("min_value"), limits.get("max_value")
    match getattr(check, "name", None):
        case "isin":
            values = ", ".join(map(str, limits["allowed_values"]))
            return Phrase("This must be one of {values}.", values=values)
        case "greater_than":
            return Phrase("This must be above {least}.", least=least)
        case "greater_than_or_equal_to":
            return Phrase("This must be {least} or more.", least=least)
        case "less_than_or_equal_to":
            return Phrase("This must be {most} or less.", most=most)
        case "in_range":
            return Phrase("This must be from {least} to {most}.", least=least, most=most)
    rule = getattr(check, "error", None) or getattr(check, "name", check)
    return Phrase("This breaks the rule {rule}. Correct it.", rule=rule)
