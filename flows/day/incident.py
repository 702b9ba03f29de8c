"""What a re-plan makes of a report, before any search: the day as amended, and the trips in its way."""

from collections.abc import Sequence

from flows.day.check import read_day
from schemas.amendments import Amendment, TruckOut, Withdrawal
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.plan import Version
from schemas.request import PlanRequest
from schemas.site import Site
from tasks.amend import in_force
from tasks.balance import balance
from tasks.names import id_key
from tasks.solve import Contradictions, find_contradictions, next_commitments


def amendments_after(earlier: Sequence[Amendment], request: PlanRequest) -> list[Amendment]:
    """Add a request's amendments to the day's. A truck that is back is no longer out all day."""
    amendments = [*earlier, *request.amendments]
    back = set(map(id_key, request.replan.back if request.replan else ()))
    return amendments + [
        Withdrawal(of=entry.amendment_id)
        for entry in in_force(amendments)
        if isinstance(entry, TruckOut) and id_key(entry.truck_id) in back
    ]


def preview_replan(site: Site, current: Version, request: PlanRequest) -> tuple[Day, Contradictions]:
    """Read the day as a re-plan would, and find what contradicts the trips that it takes to have left.

    Raises if the report is refused. Faults in the files are left for the re-plan itself to name.
    """
    amendments = amendments_after(current.day.amendments, request)
    try:
        day = read_day(site, request.date, skip_bad_rows=request.options.skip_bad_rows, amendments=amendments)
    except InputRefused:
        day = current.day
    fixed = next_commitments(day, current, request.replan)
    if not (fixed and fixed.departed_trips):
        return day, {}
    return day, find_contradictions(day, balance(day), current.plan, fixed)
