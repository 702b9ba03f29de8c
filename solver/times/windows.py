"""Visits and departures as the windows that `cheapest_starts` takes."""

from solver.kernels.compiler import inlined
from solver.kernels.state import Customer, Truck, Window


@inlined
def visit_window(window: Window, customer: Customer, offset: int) -> None:
    window.earliest, window.latest = customer.earliest - offset, customer.latest - offset
    window.preferred, window.preferred_until = customer.preferred - offset, customer.preferred_until - offset
    window.early_weight, window.late_weight = customer.early_weight, customer.late_weight


@inlined
def dock_window(window: Window, truck: Truck, release: int, offset: int) -> None:
    window.earliest = max(truck.available_from, release) - offset
    window.latest = window.preferred = window.preferred_until = truck.available_until - offset
    window.early_weight = window.late_weight = 0
