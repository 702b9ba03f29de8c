"""A planner at the desk, who acts on what the pages showed."""

import html
import re

from tasks.store import load_version
from tests.crossdock.desk.support import finished
from tests.sites import DATE


def hidden_fields(page):
    fields = {}
    for name, value in re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page.text):
        fields.setdefault(name, []).append(html.unescape(value))
    return fields


class DeskUser:
    def __init__(self, client, date=DATE):
        self.client, self.date, self.day = client, date, f"/days/{date}"

    @property
    def version(self):
        return load_version(self.client.desk.site, self.date)

    @property
    def seen_version(self):
        return self.version.number if self.version else 0

    def post(self, path, **fields):
        return finished(self.client, self.client.post(f"{self.day}/{path}", data=fields))

    def revision(self):
        return re.search(r'data-revision="([^"]*)"', self.client.get(f"{self.day}/edit").text)[1]

    def edit(self, action, **fields):
        return self.post(f"edit/{action}", **{"revision": self.revision()} | fields)

    def move(self, customer_id, truck_id, **fields):
        stops = self.version.plan.stops
        here = stops["truck_id"][stops["customer_id"] == customer_id].tolist()
        fields = {"from_truck": here[0] if here else ""} | fields
        return self.edit("move", customer_id=customer_id, truck_id=truck_id, **fields)

    def publish(self):
        return self.edit("publish")

    def plan(self, **fields):
        return self.post("plan", **{"seen_version": self.seen_version} | fields)

    def restore(self, number):
        return self.post(f"versions/{number}", seen_version=self.seen_version)

    def incident(self, now, **fields):
        return self.post("incident", **{"now": now, "seen_version": self.seen_version} | fields)

    def phone(self, kind, **fields):
        """Send a form of “Phoned in”, and confirm the re-plan if there is one."""
        page = self.post("phoned-in", **{"kind": kind, "seen_version": self.seen_version} | fields)
        return self.post("incident", **hidden_fields(page)) if page.url.path.endswith("/trips") else page
