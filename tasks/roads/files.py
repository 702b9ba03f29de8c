"""Replace the travel table without losing a person's work, and remember what it was made from."""

import datetime as dt
import hashlib
import shutil
from contextlib import ExitStack
from pathlib import Path

import pandas as pd
from pydantic import BaseModel, ValidationError

from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Phrase
from schemas.site import Site
from tasks.cells import as_text
from tasks.disk import write_atomically
from tasks.failures import failure_cause
from tasks.ingest import table_files


class Fetched(BaseModel):
    """What the travel table was last made from, as kept in roads/fetched.json."""

    places: dict[str, tuple[float, float]] = {}
    """Where each place stood when its legs were last brought up to date."""
    cost_per_km: float | None = None
    table_sha256: str = ""


def load_fetched(site: Site) -> Fetched:
    path = _fetched_file(site)
    try:
        return Fetched.model_validate_json(path.read_bytes()) if path.exists() else Fetched()
    except ValidationError as error:
        raise InputRefused(
            Phrase("{file} is damaged. Delete it, then run this again with --all.", file=path)
        ) from error


def save_fetched(site: Site, fetched: Fetched) -> None:
    _fetched_file(site).parent.mkdir(exist_ok=True)
    write_atomically(_fetched_file(site), fetched.model_dump_json(indent=1).encode())


def as_csv(legs: pd.DataFrame) -> bytes:
    """Write legs as travel.csv, with ids that Excel will keep as text."""
    guarded = legs.assign(from_id=legs["from_id"].map(as_text), to_id=legs["to_id"].map(as_text))
    return guarded.to_csv(index=False, float_format="%.15g", lineterminator="\n").encode("utf-8-sig")


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def replace_table(site: Site, content: bytes, last_sha256: str) -> Path | None:
    """Make master/travel.csv the only travel file. Return where files that a person wrote are now kept."""
    table = site.master / "travel.csv"
    old_files = table_files(site, None)["travel"]
    backup = _fetched_file(site).parent / f"before-{dt.datetime.now():%Y-%m-%d-%H%M%S-%f}"
    by_hand = [path for path in old_files if path != table or sha256(path.read_bytes()) != last_sha256]
    try:
        with ExitStack() as undo:
            for path in by_hand:
                backup.mkdir(parents=True, exist_ok=True)
                if path == table:
                    shutil.copy2(path, backup)
                else:
                    undo.callback(shutil.move, shutil.move(path, backup), path)
            write_atomically(table, content)
            undo.pop_all()
    except OSError as error:
        raise CrossdockError(
            Phrase(
                "The travel table is unchanged, as it could not be replaced ({cause}). Is it open in Excel?",
                cause=failure_cause(error),
            )
        ) from error
    return backup if by_hand else None


def _fetched_file(site: Site) -> Path:
    return site.root / "roads" / "fetched.json"
