"""What a branch of the proof has decided, and the ways to split it further."""

from collections.abc import Sequence, Sized
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problem import Floats, Ints

WHOLE = 1e-4


class Limits(NamedTuple):
    fewest: Ints
    """Trucks that go out: of each kind, and last in all."""
    most: Ints
    together: tuple[int, ...] = ()
    """Pairs of customers, as two bits. A tour calls on both or on neither."""
    apart: tuple[int, ...] = ()

    @classmethod
    def of_fleet(cls, kinds: Sequence[Sized], customers: int) -> "Limits":
        """Before anything is decided."""
        most = np.minimum([*map(len, kinds), sum(map(len, kinds))], customers)
        return cls(np.zeros_like(most), most)

    def allow(self, stops: Ints) -> NDArray[np.bool_]:
        allowed = np.ones(len(stops), bool)
        for pair in self.together:
            allowed &= (stops & pair == pair) | (stops & pair == 0)
        for pair in self.apart:
            allowed &= stops & pair != pair
        return allowed

    def least_sum(self, lowest: Floats) -> float:
        """Of a plan's reduced costs, if those of each kind of truck are at least `lowest`, 0 or less."""
        return float(np.sort(np.repeat(lowest, self.most[:-1]))[: self.most[-1]].sum())

    def even_out(self, tolls: Floats) -> Floats:
        """The same sum for every allowed tour, but no longer cheap for one who may not go alone."""
        group = np.arange(len(tolls))
        for pair in self.together:
            one, other = group[pair >> np.arange(len(tolls)) & 1 == 1]
            group[group == other] = one
        same = group[:, None] == group
        shares: Floats = same / same.sum(axis=1)
        return shares @ tolls

    def rule_out(self, stops: Ints) -> Ints:
        """For each path, the customers that it has called on or may not call on."""
        barred = stops.copy()
        for pair in self.apart:
            barred[stops & pair != 0] |= pair
        return barred

    def split_fleet(self, trucks_used: Floats) -> list["Limits"]:
        """Two halves that both exclude a fractional fleet. The number of trucks in all comes first."""
        # The relaxation may break a limit at a penalty, which is no reason to split on it again.
        trucks_used = trucks_used.clip(self.fewest, self.most)
        fraction = np.abs(trucks_used - trucks_used.round())
        if fraction.max() < WHOLE:
            return []
        row = -1 if fraction[-1] >= WHOLE else int(fraction.argmax())
        fewest, most = self.fewest.copy(), self.most.copy()
        fewest[row], most[row] = np.ceil(trucks_used[row]), np.floor(trucks_used[row])
        return [self._replace(most=most), self._replace(fewest=fewest)]

    def split_pair(self, shared: Floats) -> list["Limits"]:
        """Two halves for the customers who come nearest to sharing half a tour (Ryan and Foster's rule)."""
        doubt = np.minimum(shared, np.minimum(shared.diagonal()[:, None] - shared, 1 - shared))
        if doubt.max() < WHOLE:
            return []
        one, other = np.unravel_index(doubt.argmax(), doubt.shape)
        pair = 1 << int(one) | 1 << int(other)
        return [self._replace(together=(*self.together, pair)), self._replace(apart=(*self.apart, pair))]
