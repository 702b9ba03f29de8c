"""Where published versions are kept.

A version exists from the moment its record is renamed into the journal. The day's folder and
history.duckdb are copies, which any later run can bring up to date, and the database can in turn
refill the journal. So there is one commit point, and no crash needs a recovery of its own.
"""

from tasks.store.folders import STALE_MARK
from tasks.store.locks import day_lock
from tasks.store.record import Header, Key
from tasks.store.versions import Catalogue, load_version

__all__ = ["STALE_MARK", "Catalogue", "Header", "Key", "day_lock", "load_version"]
