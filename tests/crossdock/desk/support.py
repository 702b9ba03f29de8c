"""Reading the desk's answers."""

import html
import re
import time

from tests.sites import DATE, TABLES


def finished(client, response):
    """The page on which a job ends."""
    while client.desk.jobs.running():
        time.sleep(0.02)
    return client.get(response.url) if response.url.path.startswith("/jobs/") else response


def text_of(response):
    """What a person reads."""
    return " ".join(
        html.unescape(re.sub(r"(?s)<(script|style)\b.*?</\1>|<[^>]*>", " ", response.text)).split()
    )


def drop(client, place, table, name, content, **fields):
    """Upload one file to a date's inbox, or to "master". The desk's own form also sends `ask`."""
    data = content.encode() if isinstance(content, str) else content
    return client.post(f"/files/{place}", data={"table": table, **fields}, files={"files": (name, data)})


def plan(client, seen_version=0, date=DATE, **fields):
    return finished(client, client.post(f"/days/{date}/plan", data={"seen_version": seen_version, **fields}))


def csv_of(table, old="", new=""):
    """One of the tiny site's tables, with a change."""
    return "".join(f"{line.strip()}\n" for line in TABLES[table].strip().splitlines()).replace(old, new)
