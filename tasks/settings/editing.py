"""Change crossdock.toml as a careful person would: comments stay, and a mistake is never saved."""

import shutil
import tempfile
import threading
from collections.abc import Iterator, MutableMapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import tomlkit

from schemas.site import Site
from tasks import disk
from tasks.names import header_key
from tasks.settings import load_settings, read_settings_text

Document = MutableMapping[str, Any]

_one_edit = threading.Lock()


@contextmanager
def editing_settings(site: Site, if_new: str | None = None) -> Iterator[Document]:
    """`if_new` is the text to start from where there is no file yet."""
    with _one_edit:
        path = site.settings_file.resolve()
        if if_new is None or path.exists():
            load_settings(site)
            document = tomlkit.parse(read_settings_text(site).replace("\xa0", " "))
        else:
            document = tomlkit.parse(if_new)
        yield document
        text = tomlkit.dumps(document)
        with tempfile.TemporaryDirectory() as folder:
            trial = Site(Path(folder))
            trial.settings_file.write_text(text, "utf-8")
            load_settings(trial)
        _save(path, text)


def put_setting(document: Document, section: str, key: str, value: object) -> None:
    """None takes it out."""
    home = document if key in document else document.setdefault(section, {})  # language may stand at the top.
    if value is None:
        home.pop(key, None)
    elif home.get(key) != value:
        home[key] = value


def name_header(document: Document, table: str, header: str, column: str) -> None:
    """The column's other headers stay."""
    own = document.setdefault("columns", {}).setdefault(table, {})
    _put_headers(own, column, [*_without(own.get(column, []), header), header])


def forget_header(document: Document, table: str, header: str) -> None:
    own = document.get("columns", {}).get(table, {})
    for column in list(own):
        _put_headers(own, column, _without(own[column], header))


def ignore_header(document: Document, header: str, *, is_ignored: bool = True) -> None:
    ignored = _without(document.get("reading", {}).get("ignore_columns", []), header)
    put_setting(document, "reading", "ignore_columns", [*ignored, header] if is_ignored else ignored)


def _without(headers: str | list[str], header: str) -> list[str]:
    listed = [headers] if isinstance(headers, str) else headers
    return [str(other) for other in listed if header_key(other) != header_key(header)]


def _put_headers(own: Document, column: str, headers: list[str]) -> None:
    value = headers[0] if len(headers) == 1 else headers
    if not headers:
        del own[column]
    elif own.get(column) not in (value, headers):
        own[column] = value


def _save(path: Path, text: str) -> None:
    """With the permissions that it had, since it may hold the passwords of [notify]."""
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".") as folder:
        new = Path(folder) / path.name
        new.write_text(text, "utf-8")
        disk.flush(new)
        with suppress(FileNotFoundError):
            shutil.copymode(path, new)
        new.replace(path)
