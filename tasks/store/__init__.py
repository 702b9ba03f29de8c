"""Where published versions, and the records of what happened, are kept.

A version exists from the moment its record is renamed into the journal. The day's folder and
history.duckdb are copies, which any later run can bring up to date, and the database can in turn
refill the journal. So there is one commit point, and no crash needs a recovery of its own.

Importing this package loads neither pandas nor pyarrow, so that history commands start quickly.
"""

from tasks.store.actuals import archived as archived_actuals
from tasks.store.actuals import journalled as journalled_actuals
from tasks.store.archive import keys as archived_keys
from tasks.store.archive import read_header as archived_header
from tasks.store.database import Connection
from tasks.store.database import reading_as_current as read_database
from tasks.store.errors import REPAIR_ADVICE, Damaged, StorageFailed
from tasks.store.journal import keys as journal_keys
from tasks.store.journal import read_file_header
from tasks.store.locks import day_lock, writer_lock
from tasks.store.losses import ever_published, folder_is_newer, is_replaced, lost_versions, picks_file
from tasks.store.manifest import MANIFEST_FILE, file_digest, read_manifest, write_manifest
from tasks.store.marks import last_marks, mark_sent, told_before, told_by_marks, unmark_sent
from tasks.store.plan_folders import STALE_MARK, folder_of, waiting_folder
from tasks.store.record import COST_PARTS, Header, Key, Record, carried_from, costs_of, utc_stamp
from tasks.store.repair import repair_history
from tasks.store.status import PlanStatus, folder_fault, plan_status
from tasks.store.sync import update_history
from tasks.store.versions import Catalogue, load_actuals, load_version
from tasks.store.writing import commit_actuals, commit_version, pack_version, read_version_file

__all__ = [
    "COST_PARTS",
    "MANIFEST_FILE",
    "REPAIR_ADVICE",
    "STALE_MARK",
    "Catalogue",
    "Connection",
    "Damaged",
    "Header",
    "Key",
    "PlanStatus",
    "Record",
    "StorageFailed",
    "archived_actuals",
    "archived_header",
    "archived_keys",
    "carried_from",
    "commit_actuals",
    "commit_version",
    "costs_of",
    "day_lock",
    "ever_published",
    "file_digest",
    "folder_fault",
    "folder_is_newer",
    "folder_of",
    "is_replaced",
    "journal_keys",
    "journalled_actuals",
    "last_marks",
    "load_actuals",
    "load_version",
    "lost_versions",
    "mark_sent",
    "pack_version",
    "picks_file",
    "plan_status",
    "read_database",
    "read_file_header",
    "read_manifest",
    "read_version_file",
    "repair_history",
    "told_before",
    "told_by_marks",
    "unmark_sent",
    "update_history",
    "utc_stamp",
    "waiting_folder",
    "write_manifest",
    "writer_lock",
]
