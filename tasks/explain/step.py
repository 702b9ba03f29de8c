"""Give a plan its exceptions, and each changed quantity its reason."""

from dataclasses import replace

import pandas as pd

from schemas.columns import finished, frame
from schemas.day import Balance, Day
from schemas.i18n import encode_phrase
from schemas.outputs import DISPATCH, EXCEPTIONS
from schemas.plan import Plan
from tasks.balance import LINE_KEY
from tasks.explain.breakdowns import stranded_rows
from tasks.explain.exceptions import list_exceptions
from tasks.explain.impossible_pins import refuse_pins_of
from tasks.explain.obstacles import Obstacles
from tasks.explain.quantity_reasons import quantity_reasons
from tasks.explain.shorts import diagnose_shorts
from tasks.solve import as_solved


def explain(day: Day, balance: Balance, plan: Plan) -> Plan:
    # A plan that a re-plan left as it was keeps its words too.
    if plan.exceptions.empty and (plan.dispatch["reason"] == "").all():
        plan = _with_causes(day, balance, plan)
    stranded = frame(EXCEPTIONS, stranded_rows(plan, day.settings.dock.language))
    others = plan.exceptions[plan.exceptions["kind"] != "stranded"]
    return replace(plan, exceptions=pd.concat([stranded, others], ignore_index=True))


def _with_causes(day: Day, balance: Balance, plan: Plan) -> Plan:
    solved = as_solved(day, balance, plan)
    if plan.commitments and not day.pins.empty:
        refuse_pins_of(solved)
    obstacles = Obstacles(solved)
    shorts = diagnose_shorts(solved, obstacles)
    phrases = quantity_reasons(solved, obstacles, shorts)
    reasons = balance.lines[LINE_KEY].assign(
        reason=[phrase.render(day.settings.dock.language) if phrase else "" for phrase in phrases],
        reason_phrase=[encode_phrase(phrase) if phrase else "" for phrase in phrases],
    )
    dispatch = plan.dispatch.drop(columns=["reason", "reason_phrase"]).merge(reasons, how="left")
    return replace(
        plan,
        dispatch=frame(DISPATCH, dispatch),
        exceptions=finished(EXCEPTIONS, list_exceptions(solved, plan, obstacles, shorts)),
    )
