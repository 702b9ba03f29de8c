"""A day as the solver's arrays.

Lines, products and trucks keep the order of their tables, and customers that of their lines.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.day import Balance, Day
from solver.problem import GRAMS_PER_KG, UNLIMITED, Customers, Ints, Lines, Problem, Supply, Trucks
from tasks.solve.arrays import floats, grams, grams_at_least, grams_at_most, ints, positions
from tasks.solve.legs import leg_matrices
from tasks.solve.load_rules import days_left, with_load_rules
from tasks.solve.other_day_rules import later_needs, with_other_day_rules
from tasks.solve.pin_rules import with_pin_rules
from tasks.solve.time_rules import service_minutes, with_time_rules


def build_problem(day: Day, balance: Balance) -> Problem:
    """Turn a day's tables into the solver's problem."""
    customers = customers_of(day, balance)
    products = pd.Index(balance.products["product_id"])
    legs = leg_matrices(day, customers.index)
    stock = stock_of(balance)
    problem = Problem(
        duration=legs.minutes,
        cost=legs.cost,
        customers=_customers(customers, service_minutes(customers, balance)),
        trucks=_trucks(day.trucks),
        lines=_lines(balance.lines, customers.index, products),
        supply=stock,
        pack=grams(balance.products["pack_kg"].fillna(1 / GRAMS_PER_KG)),
        reload=day.settings.dock.reload_minutes,
        leftover_cost=day.settings.terms.leftover_cost,
        change_cost=day.settings.terms.change_cost,
        later_needs=later_needs(day, balance),
    )
    problem = with_time_rules(with_load_rules(problem, day, balance, customers), day, customers)
    problem = with_pin_rules(problem, day, balance, customers.index)
    problem = with_other_day_rules(problem, day, balance, customers.index)
    return with_stock(problem, stock, days_left(day, balance))


def customers_of(day: Day, balance: Balance) -> pd.DataFrame:
    """The customers that ordered, indexed by id."""
    return day.customers.set_index("customer_id").reindex(balance.lines["customer_id"].unique())


def stock_of(balance: Balance) -> Supply:
    """Return the supply with one entry for each row of `balance.pallets`. A held pallet offers nothing."""
    pallets = balance.pallets
    return Supply(
        product=positions(pd.Index(balance.products["product_id"]), pallets["product_id"]),
        grams=grams(pallets["kg"].where(pallets["held"] == "", 0)),
        ready=ints(pallets["ready_at"].fillna(0).clip(lower=0)),
    )


def with_stock(problem: Problem, stock: Supply, life_left: Ints) -> Problem:
    """Give a problem this stock, adding up the pallets that the solver need not tell apart.

    `stock` and `life_left` are by pallet.
    """
    life = problem.shelf_life
    pallets = pd.DataFrame(stock._asdict()).assign(life=life_left if life else 0)
    waves = pallets[pallets["grams"] > 0].groupby(["product", "ready", "life"], as_index=False).sum()
    supply = Supply(*(ints(waves[name]) for name in Supply._fields))
    return replace(problem, supply=supply, shelf_life=life and life._replace(left=ints(waves["life"])))


def _customers(table: pd.DataFrame, service: Ints) -> Customers:
    has_preference = table["preferred"].notna()
    preferred_until = table["preferred_until"].fillna(table["preferred"])
    return Customers(
        earliest=ints(table["earliest"]),
        latest=ints(table["latest"]),
        preferred=ints(table["preferred"].where(has_preference, table["earliest"])),
        preferred_until=ints(preferred_until.where(has_preference, table["latest"])),
        early_cost=floats(table["early_cost"]),
        late_cost=floats(table["late_cost"]),
        service=service,
        max_truck=grams_at_most(table["max_truck_kg"].fillna(UNLIMITED / GRAMS_PER_KG)),
    )


def _trucks(table: pd.DataFrame) -> Trucks:
    return Trucks(
        capacity=grams_at_most(table["capacity_kg"]),
        fixed_cost=floats(table["fixed_cost"]),
        cost_factor=floats(table["travel_cost_factor"]),
        available_from=ints(table["available_from"]),
        available_until=ints(table["available_until"]),
        returns=table["returns_to_dock"].to_numpy(bool, copy=True),
        max_trips=ints(table["max_trips"]),
        max_duration=ints(table["max_minutes"].fillna(UNLIMITED)),
    )


def _lines(table: pd.DataFrame, customers: pd.Index, products: pd.Index) -> Lines:
    # Bounds round inwards, so a whole number of grams within them is within the exact ones too.
    most = grams_at_most(table["max_kg"])
    low = np.minimum(grams_at_least(table["low_kg"]), most)
    high = np.maximum(grams_at_most(table["high_kg"]), low)
    return Lines(
        customer=positions(customers, table["customer_id"]),
        product=positions(products, table["product_id"]),
        ordered=np.clip(grams(table["ordered_kg"]), low, high),
        min=np.minimum(grams_at_least(table["min_kg"]), low),
        low=low,
        high=high,
        max=most,
        under_cost=floats(table["under_cost"]),
        over_cost=floats(table["over_cost"]),
    )
