"""Reading the desk's answers."""

import html
import re
import time


def finished(client, response):
    """The page on which a job ends."""
    while client.desk.jobs.running():
        time.sleep(0.02)
    return client.get(response.url) if response.url.path.startswith("/jobs/") else response


def text_of(response):
    """What a person reads."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())
