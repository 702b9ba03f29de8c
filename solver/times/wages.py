"""An hourly cost is a slope on a tour's first and last times."""

from solver.kernels.compiler import inlined
from solver.kernels.records import Records
from solver.kernels.state import Truck, Window


@inlined
def add_wages(windows: Records[Window], count: int, vehicle: Truck, last_offset: int) -> None:
    """The schedule's cost is then `vehicle.idle_wages` above the true one."""
    first, last = windows[0], windows[count - 1]
    first.early_weight += vehicle.start_wage
    first.preferred = first.preferred_until = vehicle.available_until
    last.late_weight, last.preferred_until = vehicle.wage, -last_offset
