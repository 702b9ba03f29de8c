"""Recombining two plans: one takes over the other's tours in a part of town."""

import numpy as np

from solver.kernels.state import IDLE_LENGTH, NOWHERE, Search
from solver.problem import Ints
from solver.search.worker import Tours

SHARES = 0.15, 0.5
"""The least and the most of the donor's tours that are taken over."""
THIN, AS_IF_IDLE = 0.34, 0.6
"""A host's tour that keeps less than the first share of its stops is closed. One that keeps less than the
second gives up its truck to a donor's tour before an idle truck is started."""


def graft(search: Search, host: Tours, donor: Tours, chance: np.random.Generator) -> Tours:
    """Nobody is called at twice, but some customers may be left without a truck."""
    dock, count = search.walk.dock, len(host.sizes)
    ours, theirs = _trucks_of(host, dock), _trucks_of(donor, dock)
    outwards = theirs[np.argsort(search.legs_from["cost"][chance.integers(dock), :dock], kind="stable")]
    nearest = list(dict.fromkeys(outwards[outwards != NOWHERE].tolist()))
    taken = nearest[: max(1, round(len(nearest) * chance.uniform(*SHARES)))]
    moves = np.isin(theirs, taken)
    stops, staying = (
        np.bincount(ours[(ours != NOWHERE) & among], minlength=count) for among in (True, ~moves)
    )
    kept = np.where(stops > 0, staying / np.maximum(stops, 1), AS_IF_IDLE)

    width = max(host.places.shape[1], donor.places.shape[1])
    child = Tours(host.sizes.copy(), *(np.zeros((count, width), np.int32) for _ in host[1:]))
    for truck, size in enumerate(host.sizes.tolist()):
        stays = ~np.append(moves, [False, False])[host.places[truck, :size]] & (kept[truck] > THIN)
        stays[0] = stays[-1] = True
        child.sizes[truck] = length = max(stays.sum(), IDLE_LENGTH)
        for column, own in zip(child[1:], host[1:], strict=True):
            column[truck, :length] = own[truck, :size][stays]
    for truck in taken:
        heir, size = min(_alike(search, truck), key=kept.__getitem__), donor.sizes[truck]
        kept[heir], child.sizes[heir] = np.inf, size
        for column, given in zip(child[1:], donor[1:], strict=True):
            column[heir, :size] = given[truck, :size]
    return child


def _trucks_of(plan: Tours, dock: int) -> Ints:
    trucks, positions = plan.stops(dock)
    truck_of = np.full(dock, NOWHERE)
    truck_of[plan.places[trucks, positions]] = trucks
    return truck_of


def _alike(search: Search, truck: int) -> list[int]:
    following, alike = search.trucks["next_alike"].tolist(), [truck]
    while following[alike[-1]] != NOWHERE:
        alike.append(following[alike[-1]])
    while alike[0] in following:
        alike.insert(0, following.index(alike[0]))
    return alike
