"""A fortnight under one set of settings, and the forecast on weeks that it has not seen."""

import datetime as dt
import tempfile
from functools import cache, partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import pandas as pd

from benchmarks.fortnight.days import SHORT_PRODUCTS, write_days
from crossdock.demo import FIRST_DATE
from flows.batch.simulation import simulate
from flows.day.other_days import read_if_valid, with_other_days
from flows.day.plan import make_plan
from schemas.options import PlanOptions
from schemas.plan import Version
from schemas.request import PlanRequest
from schemas.simulation import USUAL_WEEKS, Estimate
from schemas.site import Site
from tasks.balance import LINE_KEY, balance
from tasks.other_days import EarlierPlans, usual_trucks
from tasks.publish import publish
from tasks.simulation import estimate, figures_of
from tasks.store import Catalogue

WEEK = dt.timedelta(7)


class Fortnight(NamedTuple):
    in_all: Estimate
    driving_cost: float
    """All but the costs of quantities."""
    points_below_mean: float
    """Of the customer with the lowest fill rate on the short products, within its priority."""


class Forecasts(NamedTuple):
    error: float
    """The mean of the absolute errors, as a share of the real cost."""
    last_week_error: float
    held: int
    cases: int


def plan_in_order(site: Site, dates: list[dt.date], options: PlanOptions) -> list[Version]:
    earlier, read, versions = EarlierPlans(Catalogue(site)), cache(partial(read_if_valid, site)), []
    for day in filter(None, map(read, dates)):
        day = with_other_days(site, day, earlier, read)
        versions.append(Version(1, day, make_plan(day, PlanRequest(day.date, options)), options))
        earlier.add(versions[-1])
    return versions


def fortnight(customers: int, days: int, options: PlanOptions, settings: dict[str, float]) -> Fortnight:
    with tempfile.TemporaryDirectory() as folder:
        site = write_days(Path(folder), customers, days, options.seed, **settings)
        versions, earlier = (
            plan_in_order(site, _dates(FIRST_DATE, days), options),
            EarlierPlans(Catalogue(site)),
        )
    for version in versions:
        earlier.add(version)
    figures = [figures_of(version.plan, usual_trucks(version.day, earlier)) for version in versions]
    driving = sum(
        version.plan.costs[part] for version in versions for part in ("fixed", "travel", "early", "late")
    )
    return Fortnight(estimate([figures]), driving, _points_below_mean(versions))


def _points_below_mean(versions: list[Version]) -> float:
    lines = pd.concat(
        version.plan.dispatch.merge(balance(version.day).lines[[*LINE_KEY, "priority"]])
        for version in versions
    )
    lines = lines[lines["product_id"].isin(SHORT_PRODUCTS)]
    lines["filled_kg"] = lines["delivered_kg"].clip(upper=lines["ordered_kg"])
    totals = lines.groupby(["priority", "customer_id"])[["filled_kg", "ordered_kg"]].sum()
    rates = totals["filled_kg"] / totals["ordered_kg"]
    return float(100 * (rates.groupby("priority").transform("mean") - rates).max())


def forecasts(customers: int, weeks: int, options: PlanOptions) -> dict[str, Forecasts]:
    """Each week is forecast from the history before it, while its own inboxes are out of sight."""
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        site = write_days(root / "site", customers, 7 * (USUAL_WEEKS + weeks), options.seed)
        real = plan_in_order(site, _dates(FIRST_DATE, 7 * (USUAL_WEEKS + weeks)), options)
        site.inbox(FIRST_DATE).parent.rename(root / "unseen")
        cost = {version.day.date: version.plan.costs["total"] for version in real}
        by_day, by_week = [], []
        for number, version in enumerate(real[:-7], 1):
            publish(site, version.day, version.plan, options)
            if number % 7 == 0 and number >= 7 * USUAL_WEEKS:
                dates = _dates(version.day.date + dt.timedelta(1), 7)
                found = simulate(site, dates[0], dates[-1], root / "out", options, jobs=1).as_is
                by_day += [(found.days[date], cost[date], cost[date - WEEK]) for date in dates]
                totals = (sum(cost[date - back * WEEK] for date in dates) for back in (0, 1))
                by_week.append((found.in_all, next(totals), next(totals)))
    return {"day": _scored(by_day), "week": _scored(by_week)}


def _scored(cases: list[tuple[Estimate, float, float]]) -> Forecasts:
    """Each is the forecast, the real cost and that of a week before."""
    return Forecasts(
        fmean(abs(found.total_cost - real) / real for found, real, _ in cases),
        fmean(abs(before - real) / real for _, real, before in cases),
        sum(bool((span := found.cost_range) and span[0] <= real <= span[1]) for found, real, _ in cases),
        len(cases),
    )


def _dates(first: dt.date, count: int) -> list[dt.date]:
    return [first + dt.timedelta(days) for days in range(count)]
