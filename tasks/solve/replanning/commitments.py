"""What re-planning has fixed: the time of day, the trips that have left and the trucks that are out."""

from collections.abc import Iterable

from schemas.clock import format_clock
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.plan import Commitments, Version
from tasks.names import id_key, nearest


def commit(
    day: Day, previous: Version | None, now: int | None, without_trucks: Iterable[str] = ()
) -> Commitments | None:
    """The commitments of the next version. Without `now` they are those of the previous one."""
    earlier = previous.plan.commitments if previous else None
    if now is None:
        return earlier
    if previous is None:
        raise InputRefused(
            f"There is no plan for {day.date} to change. Run `crossdock plan {day.date}` first."
        )
    if earlier and now < earlier.now:
        raise InputRefused(
            f"--now {format_clock(now)} is before the last re-plan of {day.date}, at "
            f"{format_clock(earlier.now)}. Trips that had left by then cannot be called back: give "
            f"{format_clock(earlier.now)} or later."
        )
    known = sorted({*previous.day.trucks["truck_id"], *day.trucks["truck_id"]})
    out = {_known_truck(typed, known): now for typed in without_trucks}
    out |= earlier.without_trucks if earlier else {}
    gone = previous.plan.routes[previous.plan.routes["departs_at"] < now]
    pinned = tuple(zip(gone["truck_id"].tolist(), gone["trip"].tolist(), strict=True))
    return Commitments(now, pinned, dict(sorted(out.items())))


def _known_truck(typed: str, known: list[str]) -> str:
    spelling = {id_key(truck): truck for truck in known}
    if id_key(typed) in spelling:
        return spelling[id_key(typed)]
    likely = nearest(typed, known)
    hint = f"Did you mean {likely}?" if likely else "Give a truck_id from the trucks table."
    raise InputRefused(f"--without-truck {typed}: there is no such truck. {hint}")
