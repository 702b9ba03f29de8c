"""Send notifications, and keep trying until they arrive. An address may hold a password: never show it."""

from flows.notify.contacts import address_faults, contacts
from flows.notify.outbox import (
    deliver_waiting,
    keep_delivering,
    notify,
    notify_once,
    send_heartbeat,
    send_test,
    wait_for_delivery,
)

__all__ = [
    "address_faults",
    "contacts",
    "deliver_waiting",
    "keep_delivering",
    "notify",
    "notify_once",
    "send_heartbeat",
    "send_test",
    "wait_for_delivery",
]
