"""Whose turn it is to bear a shortage."""

import datetime as dt

import numpy as np

from schemas.i18n import Phrase
from tasks.explain.obstacle_finder import NOTHING_TO_SPARE, ObstacleFinder
from tasks.explain.obstacles import Obstacle
from tasks.solve import SolvedDay, recent_fill_by_line

_WEEKDAYS = (
    Phrase("Monday"),
    Phrase("Tuesday"),
    Phrase("Wednesday"),
    Phrase("Thursday"),
    Phrase("Friday"),
    Phrase("Saturday"),
    Phrase("Sunday"),
)


def turn_reasons(solved: SolvedDay, finder: ObstacleFinder, shorts: dict[int, Obstacle]) -> dict[int, Phrase]:
    """Give a reason to each line whose turn decides what it gets, and no truck or pin."""
    if solved.day.recent_fill.empty:
        return {}
    ordered, recent = solved.problem.lines.ordered, recent_fill_by_line(solved.day, solved.balance)
    today = recent.assign(ordered=ordered, filled=np.minimum(solved.delivered, ordered))
    peers = today.groupby(["product_id", "priority"])[["ordered", "filled"]].transform("sum")
    today["gains"] = (today["filled"] / today["ordered"] - peers["filled"] / peers["ordered"]).round(6)
    takes_turns = recent["ordered_kg"].notna() & solved.balance.lines["pinned_kg"].isna()
    nothing_spare, reasons = finder.spare_from(ordered) == NOTHING_TO_SPARE, {}
    for line, ahead, gains, last_cut in today.loc[takes_turns, ["ahead", "gains", "last_cut"]].itertuples():
        if line in shorts and shorts[line].cause != "supply":
            continue
        is_cut = solved.delivered[line] < ordered[line] and nothing_spare[line]
        if ahead < 0 < gains:
            reasons[line] = Phrase("cut on {day}, so served first today", day=_day(last_cut, solved.day.date))
        elif is_cut and not finder.to_any_visit(line):
            if gains < 0 < ahead:
                reasons[line] = Phrase("better served on recent days, so cut first today")
            elif line not in shorts:
                reasons[line] = Phrase("shortage shared evenly")
    return reasons


def _day(text: str, today: dt.date) -> Phrase | dt.date:
    date = dt.date.fromisoformat(text)
    return _WEEKDAYS[date.weekday()] if (today - date).days < len(_WEEKDAYS) else date
