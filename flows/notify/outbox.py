"""Messages and heartbeats, kept until they have arrived. Nothing here raises."""

import datetime as dt
import hashlib
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field

from flows.notify.contacts import Contacts, contacts
from flows.notify.sending import call, is_address, send
from flows.runtime.local_state import Memory
from schemas.site import Site
from tasks.clock import Clock

RETRY_DELAYS = (0, 1, 4)
FIRST_PAUSE_SECONDS = 5
LONGEST_PAUSE_SECONDS = 120
LINGER_SECONDS = 120
KEPT_FOR = dt.timedelta(hours=24)
LATE_AFTER = dt.timedelta(minutes=5)

_WAITING = "waiting-"
_HEARTBEAT = f"{_WAITING}heartbeat"


@dataclass
class _Letter:
    title: str
    body: str
    kind: str
    written: float = field(default_factory=lambda: Clock().now().timestamp())
    heard_by: list[str] = field(default_factory=list)
    """Digests of addresses. The others are looked up at each try, so that a corrected one gets it too."""

    @property
    def age(self) -> dt.timedelta:
        return dt.timedelta(seconds=Clock().now().timestamp() - self.written)


def notify(site: Site, title: str, body: str, kind: str = "info") -> list[str]:
    """Send to every address, and return a warning for each that has yet to hear."""
    deliver_waiting(site)
    letter, people = _Letter(title, body, kind), contacts(site)
    unheard = _insist(letter, people)
    if not _is_done(letter, people):
        Memory(site).put(f"{_WAITING}{time.time_ns()}-{uuid.uuid4().hex[:8]}", asdict(letter))
    return [
        f"{_label(url, people)} did not take the message. It is kept, and tried again."
        if url in unheard
        else f"{_label(url, people)} is not one that Apprise knows."
        for url in people.urls
        if url in unheard or not is_address(url)
    ]


def notify_once(site: Site, topic: str, cause: str, title: str, body: str) -> list[str] | None:
    """An alarm for a lasting fault. None if it was raised within a day, for this cause and these people."""
    memory, now = Memory(site), Clock().now().timestamp()
    told, news = memory.get(topic), _digest(" ".join([cause, *contacts(site).urls]))
    if told and told["news"] == news and abs(now - told["at"]) < KEPT_FOR.total_seconds():
        return None
    faults = notify(site, title, body, "failure")
    memory.put(topic, {"news": news, "at": now})
    return faults


def send_test(site: Site) -> list[str]:
    """Not kept. Returns a warning for each well-formed address that did not take it."""
    letter = _Letter("test", "If a night fails or needs a person, the message will come here.", "info")
    people = contacts(site)
    return [f"{_label(url, people)} did not take the message." for url in _insist(letter, people)]


def beat(site: Site) -> list[str]:
    """Call the heartbeat address, if there is one."""
    address = contacts(site).heartbeat
    if not address or call(address):
        return []
    Memory(site).put(_HEARTBEAT, asdict(_Letter("", "", "")))
    return ["The heartbeat address did not answer. It is tried again."]


def deliver_waiting(site: Site) -> list[str]:
    """Try once more all that is kept, oldest first. Returns the names of what still waits."""
    memory = Memory(site)
    if memory.names(_WAITING):
        with memory.turn("outbox") as is_ours:
            people = contacts(site)
            down: set[str] = set()
            for name in memory.names(_WAITING) if is_ours else []:
                letter = _Letter(**memory.get(name))
                if letter.age > KEPT_FOR:
                    is_done = True
                elif name == _HEARTBEAT:
                    is_done = not people.heartbeat or call(people.heartbeat)
                else:
                    _deliver(letter, people, down)
                    is_done = _is_done(letter, people)
                memory.put(name, None if is_done else asdict(letter))
    memory.save()
    return memory.names(_WAITING)


@contextmanager
def keep_delivering(site: Site) -> Iterator[None]:
    """Meanwhile, a thread tries again at growing intervals."""
    stopping = threading.Event()

    def go_round() -> None:
        waiting: list[str] = []
        pause, next_try = FIRST_PAUSE_SECONDS, 0.0
        while True:
            if Memory(site).names(_WAITING) != waiting:
                pause, next_try = FIRST_PAUSE_SECONDS, 0.0
            if time.monotonic() >= next_try:
                waiting = deliver_waiting(site)
                next_try = time.monotonic() + pause
                pause = min(LONGEST_PAUSE_SECONDS, pause + FIRST_PAUSE_SECONDS)
            if stopping.wait(1):
                return

    courier = threading.Thread(target=go_round, daemon=True)
    courier.start()
    try:
        yield
    finally:
        stopping.set()
        courier.join(LONGEST_PAUSE_SECONDS)


def linger(site: Site) -> None:
    """For a run that is about to end: outlast a short outage, unless `serve` will take the messages over."""
    memory, until = Memory(site), time.monotonic() + LINGER_SECONDS
    while memory.names(_WAITING) and time.monotonic() < until:
        if (memory.save() and memory.is_watched()) or not any(map(is_address, contacts(site).urls)):
            return
        time.sleep(FIRST_PAUSE_SECONDS)
        deliver_waiting(site)


def _insist(letter: _Letter, people: Contacts) -> list[str]:
    """Returns the addresses that have yet to hear."""
    for delay in RETRY_DELAYS:
        if _yet_to_hear(letter, people):
            time.sleep(delay)
            _deliver(letter, people, set())
    return _yet_to_hear(letter, people)


def _label(url: str, people: Contacts) -> str:
    return f"Notification address {people.urls.index(url) + 1}"


def _deliver(letter: _Letter, people: Contacts, down: set[str]) -> None:
    body = letter.body
    if letter.age > LATE_AFTER:
        body = f"(Held up for {letter.age // dt.timedelta(minutes=1):,} minutes.)\n{body}"
    for url in _yet_to_hear(letter, people):
        if url not in down and send(url, f"{people.site_name}: {letter.title}", body, letter.kind):
            letter.heard_by.append(_digest(url))
        elif letter.age < LATE_AFTER:
            # Keeps the order through an outage, but a message that is never taken blocks no other for long.
            down.add(url)


def _yet_to_hear(letter: _Letter, people: Contacts) -> list[str]:
    return [url for url in people.urls if is_address(url) and _digest(url) not in letter.heard_by]


def _is_done(letter: _Letter, people: Contacts) -> bool:
    """Where every address is mistyped, it waits for the correction."""
    return not _yet_to_hear(letter, people) and bool(letter.heard_by or not people.urls)


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()[:16]
