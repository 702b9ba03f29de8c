"""Tell people, and keep trying until they have heard. An address may hold a password: never show it."""

from flows.notify.contacts import address_faults, contacts
from flows.notify.outbox import (
    beat,
    deliver_waiting,
    keep_delivering,
    linger,
    notify,
    notify_once,
    send_test,
)

__all__ = [
    "address_faults",
    "beat",
    "contacts",
    "deliver_waiting",
    "keep_delivering",
    "linger",
    "notify",
    "notify_once",
    "send_test",
]
