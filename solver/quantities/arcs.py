"""Building flow networks from arrays."""

import numpy as np

from solver.kernels.records import Records, record, table
from solver.kernels.state import NOWHERE
from solver.problem import Ints
from solver.quantities.network import Arc, End, Label, Ledger, Network, Node, Segment

SEGMENTS = 8

RATES = "breach_rate", "leftover_rate", "cost_rate"
"""The fields of a segment that add up to a score."""


def build_network(supply: Ints, tails: Ints, heads: Ints, segments: Records[Segment]) -> Network:
    """A network with no flow yet. The last node is the sink, which takes all that the others supply."""
    count = len(tails)
    listed_at = np.column_stack([tails, heads]).ravel()
    ends = table(End, 2 * count, to=np.column_stack([heads, tails]).ravel(), next=NOWHERE, previous=NOWHERE)
    nodes = table(Node, len(supply) + 1, excess=np.append(supply, -supply.sum()), first_end=NOWHERE)
    order = np.argsort(listed_at, kind="stable")
    together = listed_at[order[:-1]] == listed_at[order[1:]]
    ends["next"][order[:-1][together]] = order[1:][together]
    ends["previous"][order[1:][together]] = order[:-1][together]
    firsts = np.flatnonzero(ends["previous"] == NOWHERE)
    nodes["first_end"][listed_at[firsts]] = firsts
    limit = segments["upto"][:, -1]
    return Network(
        ledger=record(Ledger),
        nodes=nodes,
        arcs=table(Arc, count, most=limit, limit=limit, pack=1),
        ends=ends,
        segments=segments,
        heap=table(Label, 2 * count + 1),
        settled=np.zeros(len(nodes), np.int32),
        journal=np.zeros(count, np.int32),
    )


def tails_of(network: Network) -> Ints:
    return network.ends["to"][1::2].astype(np.int64)


def heads_of(network: Network) -> Ints:
    return network.ends["to"][::2].astype(np.int64)


def segment_starts(upto: Ints) -> Ints:
    return np.column_stack([np.zeros(len(upto), np.int64), upto[:, :-1]])


def grams_on_segments(upto: Ints, flow: Ints) -> Ints:
    starts = segment_starts(upto)
    grams: Ints = np.clip(flow[:, None], starts, upto) - starts
    return grams


def without_empty_segments(upto: Ints) -> Ints:
    """Sort each row of breakpoints, and move zeros and repeats to its end, as copies of the last."""
    upto = np.sort(upto, axis=1)
    return np.sort(np.where(upto == segment_starts(upto), upto[:, -1:], upto), axis=1)
