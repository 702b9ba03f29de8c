"""Edit crossdock.toml, keeping its comments and never saving a mistake."""

import threading
from collections.abc import Callable, Iterator, MutableMapping
from contextlib import contextmanager
from typing import Any

import tomlkit

from schemas.settings import Settings
from schemas.site import Site
from tasks.names import header_key
from tasks.settings import load_settings, parse_settings, read_settings_text
from tasks.user_files import check_changeable, naming_if_locked, write_file

Document = MutableMapping[str, Any]

_one_edit = threading.Lock()


@contextmanager
def editing_settings(
    site: Site, if_new: str | None = None, check: Callable[[Site, Settings, Settings], None] | None = None
) -> Iterator[Document]:
    """Yield the settings as a document to change, then check it and save it.

    `if_new` is the text to start from where there is no file yet. `check` is given the old settings and
    the new, and may refuse the change.
    """
    with _one_edit:
        path, label, old = site.settings_file.resolve(), site.label(site.settings_file), None
        if if_new is None or path.exists():
            old = load_settings(site)
            document = tomlkit.parse(read_settings_text(site).replace("\xa0", " "))
        else:
            document = tomlkit.parse(if_new)
        yield document
        text = tomlkit.dumps(document)
        new = parse_settings(site, text)
        if old:
            check_changeable(path, label)
            if check:
                check(site, old, new)
        with naming_if_locked(label):
            write_file(path, text.encode())


def put_setting(document: Document, section: str, key: str, value: object) -> None:
    """Set a setting, or remove it if the value is None."""
    home = document if key in document else document.setdefault(section, {})  # language may stand at the top.
    if value is None:
        home.pop(key, None)
    elif home.get(key) != value:
        home[key] = value


def name_header(document: Document, table: str, header: str, column: str) -> None:
    """Add one of the site's own headers for a column, beside those that it has."""
    own = document.setdefault("columns", {}).setdefault(table, {})
    _put_headers(own, column, [*_without(own.get(column, []), header), header])


def forget_header(document: Document, table: str, header: str) -> None:
    """Remove one of the site's own headers from a table's columns."""
    own = document.get("columns", {}).get(table, {})
    for column in list(own):
        _put_headers(own, column, _without(own[column], header))


def ignore_header(document: Document, header: str, *, is_ignored: bool = True) -> None:
    """Add a header to ignore_columns, or take it out."""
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
