"""What a run leaves in Prefect's UI. The UI reads it all as Markdown, which users' text must not become."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from textwrap import indent
from uuid import UUID

from prefect import get_client
from prefect.artifacts import create_table_artifact
from prefect.client.schemas.actions import ArtifactCreate

_MARKUP = re.compile(
    r"""[\\`*\[\]<>~&|#@$]
    | (?<![^\W_])_ | _(?![^\W_])    # but not inside a word
    | :(?=//) | (?<=www)\.          # a bare link
    | ^[-+=] | (?<=\d)[.)](?=\s|$)  # a list or a rule
    """,
    re.VERBOSE | re.IGNORECASE,
)


def attach_table(rows: Iterable[Mapping[str, object]], key: str, description: str) -> None:
    """Attach a table to the current run. A failure to do so is ignored."""
    with suppress(Exception):
        cells = [{name: as_plain_text(str(cell)) for name, cell in row.items()} for row in rows]
        create_table_artifact(cells, key, description)


def attach_summary(run_id: UUID, title: str, body: str, subject: str) -> None:
    """Attach a summary to a run, which is named because a crash is reported from outside it."""
    code_block = indent(f"{title}\n{body}", "    ")
    with suppress(Exception), get_client(sync_client=True) as client:
        client.create_artifact(
            ArtifactCreate(
                type="markdown",
                key=f"summary-{subject}",
                description="Summary",
                data=code_block,
                flow_run_id=run_id,
            )
        )


def as_plain_text(text: str) -> str:
    """Escape text so that Markdown shows it as it is."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))
