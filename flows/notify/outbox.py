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
from flows.runtime.local_state import LocalState
from schemas.i18n import Phrase
from schemas.site import Site
from tasks.clock import Clock

RETRY_DELAYS = (0, 1, 4)
FIRST_PAUSE_SECONDS = 5
LONGEST_PAUSE_SECONDS = 120
DELIVERY_WAIT_SECONDS = 120
KEPT_FOR = dt.timedelta(hours=24)
LATE_AFTER = dt.timedelta(minutes=5)

_WAITING = "waiting-"
_HEARTBEAT = f"{_WAITING}heartbeat"


@dataclass
class _Message:
    """A notification, already in the site's language."""

    title: str
    body: str
    kind: str
    written: float = field(default_factory=lambda: Clock().now().timestamp())
    heard_by: list[str] = field(default_factory=list)
    """Digests of addresses. The others are looked up at each try, so that a corrected one gets it too."""

    @property
    def age(self) -> dt.timedelta:
        return dt.timedelta(seconds=Clock().now().timestamp() - self.written)


def notify(site: Site, title: Phrase, body: Phrase, kind: str = "info") -> list[Phrase]:
    """Send to every address, and return a warning for each that has yet to hear."""
    deliver_waiting(site)
    people = contacts(site)
    message = _Message(title.render(people.language), body.render(people.language), kind)
    unheard = _send_with_retries(message, people)
    if not _is_done(message, people):
        LocalState(site).put(f"{_WAITING}{time.time_ns()}-{uuid.uuid4().hex[:8]}", asdict(message))
    return [
        Phrase(
            "Notification address {number} did not take the message. It is kept, and tried again.",
            number=_number(url, people),
        )
        if url in unheard
        else Phrase(
            "Notification address {number} is not one that Apprise knows.", number=_number(url, people)
        )
        for url in people.urls
        if url in unheard or not is_address(url)
    ]


def notify_once(site: Site, topic: str, cause: str, title: Phrase, body: Phrase) -> list[Phrase] | None:
    """Send an alarm for a lasting fault.

    Returns None, and sends nothing, if it was sent within a day for this cause and to these people.
    """
    state, now = LocalState(site), Clock().now().timestamp()
    told, news = state.get(topic), _digest(" ".join([cause, *contacts(site).urls]))
    if told and told["news"] == news and abs(now - told["at"]) < KEPT_FOR.total_seconds():
        return None
    faults = notify(site, title, body, "failure")
    state.put(topic, {"news": news, "at": now})
    return faults


def send_test(site: Site) -> list[Phrase]:
    """Send a test message, which is not kept. Returns a warning for each address that did not take it."""
    people = contacts(site)
    title, body = Phrase("test"), Phrase("If a night fails or needs a person, the message will come here.")
    message = _Message(title.render(people.language), body.render(people.language), "info")
    return [
        Phrase("Notification address {number} did not take the message.", number=_number(url, people))
        for url in _send_with_retries(message, people)
    ]


def send_heartbeat(site: Site) -> list[Phrase]:
    """Call the heartbeat address, if there is one."""
    address = contacts(site).heartbeat
    if not address or call(address):
        return []
    LocalState(site).put(_HEARTBEAT, asdict(_Message("", "", "")))
    return [Phrase("The heartbeat address did not answer. It is tried again.")]


def deliver_waiting(site: Site) -> list[str]:
    """Try once more all that is kept, oldest first. Returns the names of what still waits."""
    state = LocalState(site)
    if state.names(_WAITING):
        with state.lock("outbox") as is_ours:
            people = contacts(site)
            down: set[str] = set()
            for name in state.names(_WAITING) if is_ours else []:
                message = _Message(**state.get(name))
                if message.age > KEPT_FOR:
                    is_done = True
                elif name == _HEARTBEAT:
                    is_done = not people.heartbeat or call(people.heartbeat)
                else:
                    _deliver(message, people, down)
                    is_done = _is_done(message, people)
                state.put(name, None if is_done else asdict(message))
    state.save()
    return state.names(_WAITING)


@contextmanager
def keep_delivering(site: Site) -> Iterator[None]:
    """Retry the waiting messages on a thread, at growing intervals, for as long as the block runs."""
    stopping = threading.Event()

    def retry() -> None:
        waiting: list[str] = []
        pause, next_try = FIRST_PAUSE_SECONDS, 0.0
        while True:
            if LocalState(site).names(_WAITING) != waiting:
                pause, next_try = FIRST_PAUSE_SECONDS, 0.0
            if time.monotonic() >= next_try:
                waiting = deliver_waiting(site)
                next_try = time.monotonic() + pause
                pause = min(LONGEST_PAUSE_SECONDS, pause + FIRST_PAUSE_SECONDS)
            if stopping.wait(1):
                return

    thread = threading.Thread(target=retry, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join(LONGEST_PAUSE_SECONDS)


def wait_for_delivery(site: Site) -> None:
    """Keep a finished run alive through a short outage, unless `serve` will take its messages over."""
    state, until = LocalState(site), time.monotonic() + DELIVERY_WAIT_SECONDS
    while state.names(_WAITING) and time.monotonic() < until:
        if (state.save() and state.is_served()) or not any(map(is_address, contacts(site).urls)):
            return
        time.sleep(FIRST_PAUSE_SECONDS)
        deliver_waiting(site)


def _send_with_retries(message: _Message, people: Contacts) -> list[str]:
    """Send a message, and return the addresses that have yet to get it."""
    for delay in RETRY_DELAYS:
        if _pending_addresses(message, people):
            time.sleep(delay)
            _deliver(message, people, set())
    return _pending_addresses(message, people)


def _number(url: str, people: Contacts) -> int:
    return people.urls.index(url) + 1


def _deliver(message: _Message, people: Contacts, down: set[str]) -> None:
    body = message.body
    if message.age > LATE_AFTER:
        delay = Phrase("(Held up for {count} minutes.)", count=message.age // dt.timedelta(minutes=1))
        body = f"{delay.render(people.language)}\n{body}"
    for url in _pending_addresses(message, people):
        if url not in down and send(url, f"{people.site_name}: {message.title}", body, message.kind):
            message.heard_by.append(_digest(url))
        elif message.age < LATE_AFTER:
            # Keeps the order through an outage, but a message that is never taken blocks no other for long.
            down.add(url)


def _pending_addresses(message: _Message, people: Contacts) -> list[str]:
    return [url for url in people.urls if is_address(url) and _digest(url) not in message.heard_by]


def _is_done(message: _Message, people: Contacts) -> bool:
    """Has everyone got it? Where every address is mistyped, it waits for the correction."""
    return not _pending_addresses(message, people) and bool(message.heard_by or not people.urls)


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()[:16]
