"""One thread's search, as Python drives it."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.kernels.records import Records, record
from solver.kernels.state import IDLE_LENGTH, IMPOSSIBLE, NOWHERE, RunningScore, Slot, Snapshot, Tour
from solver.problem import Ints
from solver.quantities.cheapest import optimise_goods
from solver.quantities.leniency import Leniency
from solver.quantities.network import LEFTOVER_SLOPE
from solver.quantities.supply_network import build_goods
from solver.search.initial_state import ALIKE_FLEET_ODDS, build_search, idle_tours
from solver.search.iterations import adopt, anneal
from solver.search.prepared_day import PreparedDay
from solver.solution import Route
from solver.times.doors import doors_in_use, set_free_doors

FLOW_ALLOWANCE = 3000
"""Arcs scanned per iteration: enough never to freeze the quantities of a few hundred customers."""
STRAINED_FLOW_ALLOWANCE = 20_000
"""Where nearly every trip is full, frozen quantities hide the gains from another trip or a later one."""


class Tours(NamedTuple):
    """A copy of every truck's slots: a plan, as workers pass it to each other."""

    sizes: NDArray[np.int32]
    places: NDArray[np.int32]
    releases: NDArray[np.int32]
    draws: NDArray[np.int32]
    """With doors, when each trip is loaded."""

    @classmethod
    def of(cls, tours: Records[Tour], slots: Records[Slot], width: int | None = None) -> "Tours":
        width = width or tours["length"].max()
        places, releases, starts, before = (
            slots[name][:, :width] for name in ("place", "release", "starts", "loads_before")
        )
        return cls(tours["length"].copy(), places.copy(), releases.copy(), starts - before)

    def stops(self, dock: int) -> tuple[NDArray[np.intp], ...]:
        """The truck and the position of each."""
        return np.nonzero((np.arange(self.places.shape[1]) < self.sizes[:, None] - 1) & (self.places < dock))


Ranks = tuple[float, float, float]
"""Breach, leftover and cost, as the search weighs them."""


def _ranks(score: RunningScore) -> Ranks:
    return round(score.breach, 1), round(score.leftover, 1), score.cost


class Worker:
    def __init__(self, day: PreparedDay, seed: int) -> None:
        self.day = day
        self.search = build_search(day, seed)
        self.walk = self.search.walk
        room = day.room and day.room._replace(capacity=np.repeat(day.room.capacity, day.max_trips))
        self.goods = build_goods(
            day.visits, np.repeat(day.capacities, day.max_trips), room, day.cost_per_stop
        )
        network, lines = self.goods.network, len(self.goods.lines)
        self.deliverable = network.arcs["flow"][:lines].copy()
        """Grams for each line, if trucks were no limit."""
        ledger = network.ledger
        if day.problem.pins:
            self.walk.missed_call = 2 + float(self.goods.lines["min"] @ self.goods.lines["weight"])
        self._trip_arcs = (
            lines + np.r_[: ledger.first_wave_node, ledger.first_room_node : ledger.first_order_node]
        )
        self._trip_capacities = network.segments["upto"][self._trip_arcs, 0]
        """Of the trips, and then of their rooms."""
        network.arcs["most"][self._trip_arcs] = self._trip_capacities
        optimise_goods(self.goods)
        self.leniency, self._pack_effort = Leniency(self.goods), int(self.walk.pack_effort)
        self.flow_allowance = FLOW_ALLOWANCE
        self.current = Snapshot(record(RunningScore), *idle_tours(day))
        self.best = Snapshot(record(RunningScore, breach=IMPOSSIBLE), *idle_tours(day))

        self._rigid = (
            bool((day.problem.lines.min == day.problem.lines.max).all()) and not self.walk.has_splits
        )

    @property
    def tours(self) -> Tours:
        return Tours.of(self.search.tours, self.search.slots)

    @property
    def best_tours(self) -> Tours:
        return Tours.of(self.best.tours, self.best.slots)

    @property
    def best_cost_per_stop(self) -> float:
        tours = self.best.tours
        stops = (tours["length"] - 1 - np.maximum(tours["trips"], 1)).sum()
        return float(tours["cost"].sum() / max(1, stops))

    @property
    def score(self) -> Ranks:
        return _ranks(self.current.score)

    @property
    def best_score(self) -> Ranks:
        return _ranks(self.best.score)

    def anneal(self, iterations: int, hot: float, cold: float) -> None:
        self.walk.temperature, self.walk.cooling = hot, (cold / hot) ** (1 / iterations)
        if self.walk.pack_effort:
            self.walk.flow_allowance = IMPOSSIBLE
        else:
            # Where no quantity can give way, the flow matters only while someone goes without.
            self.walk.flow_allowance = (
                0 if self._rigid and not (any(self.score[:2]) or self.leniency.is_on) else self.flow_allowance
            )
        self.run(iterations)

    def forget_best(self) -> None:
        self.best.score.breach = IMPOSSIBLE

    def run(self, iterations: int) -> None:
        anneal(self.search, self.goods, self.current, self.best, iterations)
        if self.leniency.is_on or self.walk.pack_effort < self._pack_effort:
            self.forget_best()

    def is_troubled(self, score: Ranks) -> bool:
        """Has it more breach or leftover than supply alone explains?"""
        ledger = self.goods.network.ledger
        return bool(score[0] > ledger.least_breach + 1 or score[1] > ledger.least_leftover + 1)

    def settle_down(self, unavoidable: Ranks | None) -> None:
        """Spend less on the choice of trucks, and nothing on breach and leftover that are `unavoidable`."""
        self.walk.fleet_odds = min(self.walk.fleet_odds, ALIKE_FLEET_ODDS)
        if unavoidable:
            ledger = self.goods.network.ledger
            ledger.least_breach, ledger.least_leftover = unavoidable[:2]

    def relent(self, *, on: bool) -> None:
        """While breach and leftover have a price, packs may be opened and no plan counts as the best."""
        if on != self.leniency.is_on:
            self.leniency.switch(on=on)
            self.open_packs(on=on)

    def open_packs(self, *, on: bool) -> None:
        """While they are open, no plan counts as the best."""
        self.walk.pack_effort = 0 if on else self._pack_effort
        self.run(0)

    def drop_empty_stops(self, *, force: bool) -> bool:
        """Remove stops that get less than a pack, and say whether there were any.

        Without `force`, one stays if it is pinned, or if its tour cannot be driven without it.
        """
        arcs, lines = self.goods.network.arcs, self.day.problem.lines
        fed = lines.customer[(arcs["flow"] >= (arcs["pack"] if force else 1))[: len(lines.customer)]]
        customers = self.search.customers
        empty = np.setdiff1d(
            np.flatnonzero((customers["truck"] != NOWHERE) & (force | ~customers["must_call"])), fed
        )
        routes = self.routes()
        for stop in empty.tolist():
            fewer = [route._replace(stops=tuple(s for s in route.stops if s != stop)) for route in routes]
            if self.begin(fewer, fill=False) or force:
                routes = self.routes()
        if len(empty):
            self.begin(routes, fill=False)
        return bool(len(empty))

    def begin(self, routes: Sequence[Route], *, fill: bool, fleet: NDArray[np.bool_] | None = None) -> bool:
        """Start afresh from routes. False if they could not be driven as given.

        With `fill`, the customers that they leave out are inserted too. `fleet` closes all other trucks.
        """
        self.price_overload(IMPOSSIBLE)
        problem, tours, slots = self.day.problem, self.search.tours, self.search.slots
        customers, waves = self.search.customers, self.goods.waves
        supplied = self.goods.lines["end_wave"] > self.goods.lines["first_wave"]
        last_ready = waves["ready"][self.goods.lines["end_wave"][supplied] - 1]
        np.maximum.at(customers["needs"], problem.lines.customer[supplied], last_ready)
        tours["length"], slots["release"][:, 0] = 1, 0
        self.search.trucks["closed"] = False if fleet is None else ~fleet
        trips: Counter[int] = Counter()
        loadings = np.full(len(self.search.loadings), NOWHERE)
        for route in routes:
            first, stops = tours[route.truck].length - 1, list(route.stops)
            if not stops or trips[route.truck] == self.search.trucks[route.truck].max_trips:
                continue
            if route.release is not None:
                loadings[self.search.trucks[route.truck].first_trip + trips[route.truck]] = route.release
            trips[route.truck] += 1
            slots["place"][route.truck, first : first + len(stops) + 1] = [problem.dock, *stops]
            waits = customers["needs"][stops].max(initial=0) if route.release is None else route.release
            slots["release"][route.truck, first] = waits
            tours[route.truck].length += len(stops) + 1
            if problem.move_cost:
                customers["home"][stops] = route.truck
        tours["length"] = np.maximum(tours["length"], 2)
        self._book(loadings)
        return self._adopt(fill)

    def load(self, plan: Tours, *, fill: bool = False) -> bool:
        width = plan.places.shape[1]
        self.search.trucks["closed"] = False
        self.search.tours["length"] = plan.sizes
        self.search.slots["place"][:, :width] = plan.places
        self.search.slots["release"][:, :width] = plan.releases
        if self.walk.loading:
            leaves = (plan.places == self.walk.dock) & (np.arange(width) < plan.sizes[:, None] - 1)
            leaves[plan.sizes == IDLE_LENGTH] = False
            loadings = np.full(len(self.search.loadings), NOWHERE)
            loadings[(self.search.trucks["first_trip"][:, None] + leaves.cumsum(axis=1) - 1)[leaves]] = (
                plan.draws[leaves]
            )
            self._book(loadings)
        return self._adopt(fill)

    def _book(self, loadings: Ints) -> None:
        """Hold each trip's door until its truck is timed."""
        if doors := self.day.problem.doors:
            minutes = self.search.minutes
            self.search.loadings["at"] = self.search.loadings["accepted"] = loadings
            usable = np.searchsorted(np.sort(doors.free_from), np.arange(len(minutes)), "right")
            set_free_doors(
                minutes, usable - doors_in_use(loadings, doors.loading, len(minutes)), doors.loading
            )

    def _adopt(self, fill: bool) -> bool:
        intact = adopt(self.search, self.goods, fill)
        self.run(0)
        return intact

    def price_overload(self, price: float) -> None:
        """Let trips carry more than fits, at a price per gram. IMPOSSIBLE forbids it."""
        if price == self.walk.overload_price:
            return
        network, arcs, allowed = self.goods.network, self._trip_arcs, price != IMPOSSIBLE
        slope = min(round(price / network.ledger.unit), LEFTOVER_SLOPE // 64) if allowed else 0
        rate, old_rates = slope * network.ledger.unit, network.segments["cost_rate"][arcs, 1]
        overload = np.maximum(network.arcs["flow"][arcs] - self._trip_capacities, 0)
        network.ledger.cost += float(overload @ (rate - old_rates))
        network.segments["cost_rate"][arcs, 1], network.segments["slope"][arcs, 1] = rate, slope
        network.arcs["most"][arcs] = network.arcs["limit"][arcs] if allowed else self._trip_capacities
        self.walk.overload_price = rate if allowed else IMPOSSIBLE
        optimise_goods(self.goods)
        self.run(0)

    def routes(self) -> list[Route]:
        """The present tours. Each route's release is the latest that costs nothing more."""
        routes, dock, slots = [], self.walk.dock, self.search.slots
        for truck in np.flatnonzero(self.search.tours["trips"]).tolist():
            places = slots["place"][truck, : self.search.tours[truck].length - 1].tolist()
            starts = [position for position, place in enumerate(places) if place == dock]
            for start, end in zip(starts, [*starts[1:], len(places)], strict=True):
                draws_at = int(slots[truck, start].starts - slots[truck, start].loads_before)
                routes.append(Route(truck, tuple(places[start + 1 : end]), draws_at))
        return routes
