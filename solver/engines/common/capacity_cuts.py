"""Separation of rounded capacity cuts by greedy growth (after Augerat et al. 1998).

A set of customers whose demands fill more than k - 1 salesmen is entered, and left, at least k times.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Bools, Floats, Ints
from solver.model.loads import with_tolerance
from solver.model.problem import Problem
from solver.runtime.compiling import kernel

_ROUNDING = 1e-9  # of a sum of shares
_DEMAND_WEIGHTS = (0.0, 1.0)  # how much the growth favours heavy customers, in each attempt


class CapacityCut(NamedTuple):
    """The arcs into `members` and those out of it carry at least twice `routes` together."""

    members: Bools  # by node
    routes: int
    violation: float


def capacity_shares(problem: Problem, *, serves_all: bool = False) -> Floats:
    """[limit, node]: the share of the largest salesman that a customer fills, for each limit that can bind.

    The limits are the demands and the pickups in each measure, and the number of stops. A customer who may be skipped
    fills nothing, and nor does a shipment between two customers. `serves_all` overrides serving as many as fit.
    """
    salesmen = [kind.rules for kind in problem.kinds]
    capacity = with_tolerance(np.max([each.capacity for each in salesmen], axis=0))
    amounts = np.vstack([problem.load_from_start.T, pickups(problem).T, np.ones(problem.size)])
    limits = np.array([*capacity, *capacity, max(each.max_stops for each in salesmen)])
    must_serve = np.isinf(problem.penalties) & (serves_all or not problem.instance.serve_most)
    must_serve[[0, problem.end]] = False
    shares: Floats = amounts[limits > 0] * must_serve / limits[limits > 0, None]
    return np.compress(shares.sum(axis=1) > 1, shares, axis=0)


def pickups(problem: Problem) -> Floats:
    """[node, measure]: what is sure to stay on board from that customer to the end of the route."""
    loaded: Floats = (problem.load_change + problem.load_from_start).clip(min=0)
    loaded[[node for pair in problem.pairs for node in pair]] = 0.0
    return loaded


def violated_capacity_cuts(flow: Floats, shares: Floats, min_violation: float) -> list[CapacityCut]:
    """Distinct cuts, the most violated first. It takes cubic time at worst.

    Args:
        flow: [from, to], with one node, 0, for every start and end. Only its sum with its transpose matters.
        shares: As from `capacity_shares`. Columns beyond the nodes of `flow` are ignored.
    """
    size, both_ways = len(flow), flow + flow.T
    found: dict[bytes, CapacityCut] = {}
    for share in np.ascontiguousarray(shares[:, :size]):
        for weight in _DEMAND_WEIGHTS:
            orders, crossing = np.zeros((size, size - 1), np.int64), np.full((size, size - 1), np.inf)
            _grow_sets(both_ways, both_ways.sum(axis=1), weight * share, orders, crossing, np.empty(size))
            routes = np.ceil(share[orders].cumsum(axis=1) - _ROUNDING)
            violations = 2 * routes - crossing
            for seed, last in _best_prefixes(violations, routes, min_violation):
                members = np.zeros(size, np.bool_)
                members[orders[seed, : last + 1]] = True
                cut = CapacityCut(members, int(routes[seed, last]), float(violations[seed, last]))
                if cut.routes > found.get(members.tobytes(), cut._replace(routes=0)).routes:
                    found[members.tobytes()] = cut
    return sorted(found.values(), key=lambda cut: -cut.violation)


def _best_prefixes(violations: Floats, routes: Floats, min_violation: float) -> Ints:
    """The seed and last place of the most violated set, for each seed and each number of routes."""
    seeds, lasts = np.nonzero(violations > min_violation)
    order = np.argsort(-violations[seeds, lasts], kind="stable")
    _, firsts = np.unique((routes[seeds, lasts] * len(routes) + seeds)[order], return_index=True)
    chosen = order[firsts]
    return np.column_stack([seeds[chosen], lasts[chosen]])


@kernel
def _grow_sets(flow: Floats, degree: Floats, bonus: Floats, orders: Ints, crossing: Floats, attached: Floats) -> None:
    """From each customer, keep adding the one with most flow to the set, and note the flow across its border."""
    size = len(flow)
    for seed in range(1, size):
        for node in range(size):
            attached[node] = 0.0
        added, border = seed, 0.0
        for place in range(size - 1):
            border += degree[added] - 2 * attached[added]
            orders[seed, place], crossing[seed, place] = added, border
            attached[added] = -np.inf
            row, best = flow[added], -np.inf
            for node in range(1, size):
                attached[node] += row[node]
                score = attached[node] + bonus[node] if attached[node] > 0 else attached[node]
                if score > best:
                    added, best = node, score
