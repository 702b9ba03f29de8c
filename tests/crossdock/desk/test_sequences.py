"""Two planners and the command line act in a seeded random order, against a model of what they decided."""

import os
import random
import re
from contextlib import ExitStack
from dataclasses import dataclass, field

import pytest

from crossdock.desk.jobs import Job
from crossdock.desk.state import Desk
from flows.day.edit import HandDraft
from flows.day.state import day_state
from tests.crossdock.desk.conftest import _serving
from tests.crossdock.desk.planner import DeskUser
from tests.crossdock.desk.support import text_of
from tests.flows.day.days import DATE, rounds, write_day
from tests.flows.support import QUICK, contents, invoke
from tests.sites import rows
from tests.tasks.planning import cells

pytestmark = pytest.mark.slow

CUSTOMERS, TRUCKS, LOT = ["C1", "C2", "C3", "C4"], ["T1", "T2", "T3"], "L2"
SEEDS = os.environ.get("CROSSDOCK_TEST_SEEDS", "1").split()
"""More of them make a longer hunt."""


@dataclass
class Decisions:
    """What must hold of one version."""

    pins: dict = field(default_factory=dict)
    """By customer, its truck and whether a move or a lock put it there."""
    orders: dict = field(default_factory=dict)
    files: tuple = ()

    def after(self, edits, files):
        pins = dict(self.pins)
        for edit in edits:
            pins = {customer: pin for customer, pin in (pins | edit).items() if pin}
        return Decisions(pins, dict(self.orders), files)


class Morning:
    def __init__(self, root, seed):
        self.site, self.rng, self.serving = write_day(root), random.Random(seed), ExitStack()
        self.ordered, self.file_pin, self.is_held = 120, None, False
        self.edits, self.log, self.now = [], [], "04:00"
        self.restart()
        self.command("plan")
        self.versions = {1: Decisions(files=self.files)}
        self.seen = {"An": self.look(), "Bình": self.look()}

    @property
    def files(self):
        return self.ordered, self.file_pin, self.is_held

    @property
    def decided(self):
        return self.versions[max(self.versions)]

    @property
    def draft(self):
        return HandDraft(self.site, self.user.version)

    def look(self):
        return {"revision": self.draft.revision, "seen_version": self.user.seen_version}

    def command(self, name, *words):
        flags = ["--direct", "--iterations", "500", "--threads", "1"] * (name != "restore")
        result = invoke(name, DATE, "--site", self.site.root, *words, *flags)
        assert result.exit_code in (0, 2), result.output
        return result.output

    def step(self, action):
        """One of the two acts, sometimes from a page that is out of date."""
        who = self.rng.choice(sorted(self.seen))
        if self.rng.random() < 0.85:
            self.seen[who] = self.look()
        before, number, steps = self.stored(), self.user.seen_version, len(self.draft.steps)
        self.page, self.edit, self.outcome = self.seen[who], {}, self.decided.after([], self.files)
        said = getattr(self, action)()
        said = said if isinstance(said, str | None) else text_of(said)
        self.log.append(f"{who}: {action}: {(said or '')[:260]!r}")
        assert "unexpected fault" not in (said or "")

        now_steps = len(self.draft.steps)
        self.edits = [*self.edits, self.edit] if now_steps > steps else self.edits[:now_steps]
        if (version := self.user.version).number > number:
            self.versions[version.number] = self.outcome
            self.check_new(version)
        elif said is not None and now_steps == steps:
            assert self.stored() == before
        self.check_calendar(version)

    def stored(self):
        return {
            name: content for name, content in contents(self.site.root).items() if "lock" not in str(name)
        }

    def check_new(self, version):
        """No decision has vanished unasked, and nothing on hold is loaded."""
        pins, plan = set(cells(version.day.pins, "customer_id", "truck_id")), version.plan
        gone = set(plan.commitments.departed_trips if plan.commitments else ())
        lapses = " ".join(note for note in plan.exceptions["message"] if "lapsed" in note)
        for customer, (truck, _) in list(self.decided.pins.items()):
            if (customer, truck) not in pins:
                assert customer in lapses, f"the pin of {customer} to {truck} has vanished"
                del self.decided.pins[customer]
        for customer, truck, trip in cells(plan.stops, "customer_id", "truck_id", "trip"):
            assert (truck, trip) in gone or self.decided.pins.get(customer, [truck])[0] == truck
        from_files = {("C2", files.files[1]) for files in self.versions.values()}
        assert pins - from_files <= {(customer, pin[0]) for customer, pin in self.decided.pins.items()}
        assert self.decided.orders.items() <= dict(self.shrimp_orders(version)).items()
        assert not self.loads_held_goods(version)

    def check_calendar(self, version):
        if self.loads_held_goods(version):
            expected = {"held"}
        elif self.decided.files == self.files:
            expected = {version.plan.status}
        elif self.decided.files[0] != self.ordered:
            expected = {"changed", "broken"}
        else:
            # An amendment may overrule the file's pin, and a hold may be no news.
            expected = {"changed", "broken", "held", version.plan.status}
        condition = day_state(self.site, DATE).condition
        assert condition in expected
        calendar = self.user.client.get("/", params={"of": str(DATE)}).text
        assert f"is-{condition}" in re.search(rf"<a [^>]*/days/{DATE}[^>]*>", calendar)[0]

    def loads_held_goods(self, version):
        fixed, picks = version.plan.commitments, cells(version.plan.loads, "truck_id", "trip", "lot")
        gone = fixed.departed_trips if fixed else ()
        return self.is_held and any(lot == LOT and (truck, trip) not in gone for truck, trip, lot in picks)

    @staticmethod
    def shrimp_orders(version):
        return cells(version.day.orders.query("product_id == 'SHRIMP'"), "customer_id", "quantity")

    def on_board(self, action, **fields):
        return self.user.edit(action, revision=self.page["revision"], **fields)

    def move(self):
        customer, truck, draft = self.rng.choice(CUSTOMERS), self.rng.choice(TRUCKS), self.draft
        here = [own for own, stops in rounds(draft.version.plan).items() if customer in stops]
        self.edit = {customer: (truck, "in place" if draft.layout.is_locked(truck) else "move")}
        return self.on_board("move", customer_id=customer, truck_id=truck, from_truck="".join(here))

    def lock(self):
        draft = self.draft
        truck = self.rng.choice(sorted(rounds(draft.version.plan)) or TRUCKS)
        stops = [stop.customer_id for stop in draft.layout.open_stops(truck)]
        pins = self.decided.after(self.edits, ()).pins
        own = {
            customer: pins[customer] for customer in stops if pins.get(customer, (truck, "lock"))[1] != "lock"
        }
        if not draft.layout.is_locked(truck):
            self.edit = dict.fromkeys(stops, (truck, "lock")) | own
            return self.on_board("lock", truck_id=truck)
        is_all_placed = len(own) == len(stops) and all(how == "in place" for _, how in own.values())
        self.edit = dict.fromkeys(stops) | ({} if is_all_placed else own)
        return self.on_board("unlock", truck_id=truck)

    def undo(self):
        if not self.draft.steps:
            return self.lock()
        return self.on_board("undo")

    def publish(self):
        if not self.draft.steps:
            return self.move()
        if self.draft.is_overtaken:
            return self.on_board("improve")
        self.outcome = self.decided.after(self.edits, self.files)
        return self.on_board("publish")

    def plan(self):
        if self.rng.random() < 0.5:
            return self.command("plan")
        return self.user.plan(seen_version=self.page["seen_version"])

    def incident(self):
        now, out = (
            self.now,
            self.rng.sample(TRUCKS, self.rng.randint(0, 1)),
        )
        if self.rng.random() < 0.5:
            return self.command("replan", "--now", now, *(f"--without-truck={truck}" for truck in out))
        return self.user.incident(now, out=out, seen_version=self.page["seen_version"])

    def stop_an_incident(self):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Job, "is_stopping", property(lambda job: True, lambda *_: None))
            return self.user.incident(self.now, out=self.rng.choice(TRUCKS))

    def phone(self):
        customer, packs = self.rng.choice(["C2", "C4"]), self.rng.randint(5, 16)
        self.outcome.orders[customer] = packs
        order = {"customer": customer, "product": "SHRIMP", "quantity": packs}
        return self.user.phone("order", **order, seen_version=self.page["seen_version"])

    def restore(self):
        number = self.rng.choice(sorted(self.versions))
        self.outcome = self.versions[number].after([], self.versions[number].files)
        if self.rng.random() < 0.5:
            return self.command("restore", "--version", str(number))
        return self.user.post(f"versions/{number}", seen_version=self.page["seen_version"])

    def new_orders(self):
        self.ordered = self.rng.choice([110, 120, 125])
        write_day(self.site.root, orders=rows("orders", C3={"quantity": self.ordered}))

    def new_pins_file(self):
        self.file_pin = self.rng.choice(TRUCKS)
        (self.site.inbox(DATE) / "pins.csv").write_text(f"customer_id,truck_id\nC2,{self.file_pin}\n")

    def hold(self):
        self.is_held = not self.is_held
        path = "/past/recall/hold" if self.is_held else "/past/recall/release"
        assert self.user.client.post(path, data={"lot": LOT}).status_code == 200

    def restart(self):
        self.serving.close()
        self.user = DeskUser(self.serving.enter_context(_serving(Desk(self.site, options=QUICK))), DATE)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_order_of_events_loses_a_decision_or_loads_held_goods(tmp_path, seed):
    morning = Morning(tmp_path, seed)
    # Steps that belong together stay together, or hardly any draft would live to be published.
    errands = [
        *["move publish", "lock publish", "move lock undo publish", "move plan publish publish"],
        *[
            "lock incident publish publish",
            "new_pins_file plan",
            "new_orders incident",
            "hold restore incident",
        ],
        *["restore", "incident", "phone", "stop_an_incident", "restart", "hold", "plan"],
    ]
    morning.rng.shuffle(errands)
    actions = " ".join(["move publish", *errands]).split()
    try:
        for done, action in enumerate(actions):
            # Late in the run the first trucks have left.
            morning.now = "04:00" if done < 0.75 * len(actions) else "05:55"
            morning.step(action)
    finally:
        morning.serving.close()
        print("\n".join(morning.log))
    assert len(morning.versions) > 5
    assert any(decided.pins for decided in morning.versions.values())
