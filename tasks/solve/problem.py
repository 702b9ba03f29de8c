"""A day as the solver's arrays.

Lines, products and trucks keep the order of their tables, and customers that of their lines.
"""

import numpy as np
import pandas as pd

from schemas.day import Balance, Day
from solver.problem import GRAMS_PER_KG, UNLIMITED, Customers, Floats, Ints, Lines, Problem, Supply, Trucks
from tasks.solve.legs import leg_matrices


def build_problem(day: Day, balance: Balance) -> Problem:
    customers = customers_of(day, balance)
    products = pd.Index(balance.products["product_id"])
    legs = leg_matrices(day, customers.index)
    return Problem(
        duration=legs.minutes,
        cost=legs.cost,
        customers=_customers(customers),
        trucks=_trucks(day.trucks),
        lines=_lines(balance.lines, customers.index, products),
        supply=in_waves(stock_of(balance)),
        pack=grams(balance.products["pack_kg"].fillna(1 / GRAMS_PER_KG)),
        reload=day.settings.dock.reload_minutes,
        leftover_cost=day.settings.terms.leftover_cost,
    )


def customers_of(day: Day, balance: Balance) -> pd.DataFrame:
    """The customers that ordered, indexed by id."""
    return day.customers.set_index("customer_id").reindex(balance.lines["customer_id"].unique())


def stock_of(balance: Balance) -> Supply:
    """One entry for each row of `balance.pallets`. A held pallet offers nothing."""
    pallets = balance.pallets
    return Supply(
        product=positions(pd.Index(balance.products["product_id"]), pallets["product_id"]),
        grams=grams(pallets["kg"].where(pallets["held"] == "", 0)),
        ready=_ints(pallets["ready_at"].fillna(0).clip(lower=0)),
    )


def in_waves(stock: Supply) -> Supply:
    """Add up the pallets of a product that are ready together: the solver need not tell them apart."""
    pallets = pd.DataFrame(stock._asdict())
    waves = pallets[pallets["grams"] > 0].groupby(["product", "ready"], as_index=False).sum()
    return Supply(*(_ints(waves[name]) for name in Supply._fields))


def positions(index: pd.Index, ids: pd.Series | pd.Index) -> Ints:
    """Where each id stands in the index, or -1."""
    return np.asarray(index.get_indexer(ids if isinstance(ids, pd.Index) else pd.Index(ids)), np.int64)


def grams(kg: pd.Series) -> Ints:
    return np.rint(_exact_grams(kg)).astype(np.int64)


def _grams_at_most(kg: pd.Series) -> Ints:
    return np.floor(_exact_grams(kg)).astype(np.int64)


def _grams_at_least(kg: pd.Series) -> Ints:
    return np.ceil(_exact_grams(kg)).astype(np.int64)


def _exact_grams(kg: pd.Series) -> Floats:
    """Without floating-point noise, which would make 120% of 4.1 kg a hair under 4,920 g."""
    return np.minimum(_floats(kg) * GRAMS_PER_KG, UNLIMITED).round(4)


def _ints(column: pd.Series) -> Ints:
    return column.to_numpy(np.int64, copy=True)


def _floats(column: pd.Series) -> Floats:
    return column.to_numpy(np.float64, copy=True)


def _customers(table: pd.DataFrame) -> Customers:
    has_preference = table["preferred"].notna()
    preferred_until = table["preferred_until"].fillna(table["preferred"])
    return Customers(
        earliest=_ints(table["earliest"]),
        latest=_ints(table["latest"]),
        preferred=_ints(table["preferred"].where(has_preference, table["earliest"])),
        preferred_until=_ints(preferred_until.where(has_preference, table["latest"])),
        early_cost=_floats(table["early_cost"]),
        late_cost=_floats(table["late_cost"]),
        service=_ints(table["service_minutes"]),
        max_truck=_grams_at_most(table["max_truck_kg"].fillna(UNLIMITED / GRAMS_PER_KG)),
    )


def _trucks(table: pd.DataFrame) -> Trucks:
    return Trucks(
        capacity=_grams_at_most(table["capacity_kg"]),
        fixed_cost=_floats(table["fixed_cost"]),
        cost_factor=_floats(table["travel_cost_factor"]),
        available_from=_ints(table["available_from"]),
        available_until=_ints(table["available_until"]),
        returns=table["returns_to_dock"].to_numpy(bool, copy=True),
        max_trips=_ints(table["max_trips"]),
        max_duration=_ints(table["max_minutes"].fillna(UNLIMITED)),
    )


def _lines(table: pd.DataFrame, customers: pd.Index, products: pd.Index) -> Lines:
    # Bounds round inwards, so a whole number of grams within them is within the exact ones too.
    most = _grams_at_most(table["max_kg"])
    low = np.minimum(_grams_at_least(table["low_kg"]), most)
    high = np.maximum(_grams_at_most(table["high_kg"]), low)
    return Lines(
        customer=positions(customers, table["customer_id"]),
        product=positions(products, table["product_id"]),
        ordered=np.clip(grams(table["ordered_kg"]), low, high),
        min=np.minimum(_grams_at_least(table["min_kg"]), low),
        low=low,
        high=high,
        max=most,
        under_cost=_floats(table["under_cost"]),
        over_cost=_floats(table["over_cost"]),
    )
