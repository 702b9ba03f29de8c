"""Give a plan its exceptions, and each changed quantity its reason."""

from dataclasses import replace

import pandas as pd

from schemas.columns import finished, frame
from schemas.day import Balance, Day
from schemas.i18n import decode_phrase, encode_phrase, is_translatable
from schemas.outputs import DISPATCH, EXCEPTIONS
from schemas.plan import Plan
from tasks.balance import LINE_KEY
from tasks.explain.breakdowns import remarks_on, stranded_rows
from tasks.explain.exceptions import in_order, list_exceptions
from tasks.explain.impossible_pins import refuse_pins_of
from tasks.explain.late_trucks import late_rows
from tasks.explain.obstacle_finder import ObstacleFinder
from tasks.explain.quantity_reasons import quantity_reasons
from tasks.explain.shorts import diagnose_shorts
from tasks.solve import SolvedDay


def explain(day: Day, balance: Balance, plan: Plan) -> Plan:
    """Give a plan its exceptions and reasons, in the day's language and with the day's remarks.

    A plan that a re-plan left as it was keeps the causes that it has.
    """
    language = day.settings.dock.language
    is_renewed = plan.exceptions["kind"].isin(["stranded", "late"]) | plan.exceptions["message"].isin(
        day.remarks["message"]
    )
    plan = replace(plan, exceptions=plan.exceptions[~is_renewed])
    if plan.exceptions.empty and (plan.dispatch["reason"] == "").all():
        plan = _with_causes(day, balance, plan)
    else:
        exceptions = _rendered(plan.exceptions, "message", language)
        plan = replace(plan, exceptions=exceptions, dispatch=_rendered(plan.dispatch, "reason", language))
    on_the_road = frame(EXCEPTIONS, [*stranded_rows(plan, language), *late_rows(day, plan)])
    return replace(
        plan,
        exceptions=in_order(
            pd.concat([on_the_road, plan.exceptions, finished(EXCEPTIONS, remarks_on(day, plan))])
        ),
    )


def _rendered(table: pd.DataFrame, column: str, language: str) -> pd.DataFrame:
    texts = [
        decode_phrase(stored).render(language) if is_translatable(stored) else text
        for text, stored in zip(table[column], table[f"{column}_phrase"], strict=True)
    ]
    return table.assign(**{column: pd.Series(texts, table.index, "str")})


def _with_causes(day: Day, balance: Balance, plan: Plan) -> Plan:
    solved = SolvedDay.from_plan(day, balance, plan)
    if plan.commitments and not day.pins.empty:
        refuse_pins_of(solved)
    finder = ObstacleFinder(solved)
    shorts = diagnose_shorts(solved, finder)
    phrases = quantity_reasons(solved, finder, shorts)
    reasons = balance.lines[LINE_KEY].assign(
        reason=[phrase.render(day.settings.dock.language) if phrase else "" for phrase in phrases],
        reason_phrase=[encode_phrase(phrase) if phrase else "" for phrase in phrases],
    )
    dispatch = plan.dispatch.drop(columns=["reason", "reason_phrase"]).merge(reasons, how="left")
    return replace(
        plan,
        dispatch=frame(DISPATCH, dispatch),
        exceptions=finished(EXCEPTIONS, list_exceptions(solved, plan, finder, shorts)),
    )
