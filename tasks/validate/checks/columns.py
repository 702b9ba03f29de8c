"""Each column against its pandera schema, in a planner's words."""

import pandera.pandas as pa

from schemas.inputs import INPUT_TABLES
from tasks.language import Phrase
from tasks.validate.table import Table


def check_columns(table: Table) -> None:
    if table.values.empty:
        return
    # Without the schema's uniqueness rule: `repeats` checks that, since it can name the other row.
    schema = pa.DataFrameSchema(INPUT_TABLES[table.name].columns)
    try:
        schema.validate(table.values, lazy=True)
    except pa.errors.SchemaErrors as errors:
        for error in errors.schema_errors:
            rows = table.values.index.isin(error.failure_cases["index"])
            table.flag(rows, str(error.schema.name), _problem(error.check))


def _problem(check: pa.Check | str) -> Phrase:
    if isinstance(check, str):
        return Phrase("This cell must not be blank. Fill it in, or delete the row.")
    least, most = map((check.statistics or {}).get, ("min_value", "max_value"))
    if most is None:
        return Phrase("This must be {least} or more.", least=least)
    if least is None:
        return Phrase("This must be {most} or less.", most=most)
    return Phrase("This must be from {least} to {most}.", least=least, most=most)
