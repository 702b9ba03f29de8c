"""A person's own query."""

import re

import duckdb

from schemas.errors import InputRefused
from schemas.i18n import Phrase, Verbatim
from tasks.history.answer import Answer, fetch
from tasks.store import Connection

_QUERY = re.compile(r"\s*(SELECT|FROM|PIVOT)\b", re.IGNORECASE)
"""DuckDB does not call a query with a PIVOT in it a SELECT."""
_ONLY_READS = Phrase(
    'Give one query that only reads, such as "SELECT * FROM plans". "SHOW TABLES" lists the views.'
)


def sql(db: Connection, text: str) -> Answer:
    """Run one query that only reads."""
    try:
        statements = db.extract_statements(text)
        # The connection is read-only, but DuckDB exempts the database's own files from its ban on others.
        if len(statements) != 1 or not (
            statements[0].type == duckdb.StatementType.SELECT or _QUERY.match(text)
        ):
            raise InputRefused(_ONLY_READS)
        return fetch(db, text)
    except duckdb.PermissionException as error:
        raise InputRefused(Phrase("A query can read the history, and no other file.")) from error
    except (duckdb.ProgrammingError, duckdb.DataError, duckdb.NotSupportedError) as error:
        raise InputRefused(Verbatim(str(error))) from error
