"""The cuts that a solution of the master violates: rounded capacity cuts, subset rows, and invalid routes."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from solver.engines.columns.master import ZERO, MasterSolution
from solver.engines.columns.question import RoutingQuestion
from solver.engines.columns.rows import ArcRow, SubsetRow
from solver.engines.common.capacity_cuts import violated_capacity_cuts
from solver.model.arrays import Bools, Floats, Ints

_MAX_TRIPLES = 20_000  # that are evaluated


def capacity_rows(question: RoutingQuestion, flow: Floats) -> list[ArcRow]:
    """Each counts the arcs across a set's border. That is twice the entries, and alike in both directions."""
    params = question.params
    cuts = violated_capacity_cuts(flow, question.shares, params.min_capacity_violation)[: params.capacity_cuts]
    return [ArcRow((cut.members[:, None] != cut.members).astype(np.int8), 2.0 * cut.routes) for cut in cuts]


def invalid_route_rows(question: RoutingQuestion, solution: MasterSolution) -> list[ArcRow]:
    """For each route of an integral solution that the checker refuses: its kind does not drive all of its arcs."""
    rows = []
    for order, kind in zip(solution.routes.orders, solution.routes.kinds.tolist(), strict=True):
        if not question.is_valid(order, kind):
            weights = np.zeros((question.size, question.size), np.int8)
            for arc in pairwise([0, *order, 0]):
                weights[arc] = -1
            rows.append(ArcRow(weights, -float(len(order)), kind, is_cut=False))
    return rows


def subset_rows(question: RoutingQuestion, solution: MasterSolution, *, full_memory: bool) -> list[SubsetRow]:
    """The most violated rows on three customers, with no customer in too many of them."""
    params, is_fractional = question.params, solution.values < 1 - ZERO
    routes, values = solution.routes[is_fractional], solution.values[is_fractional]
    visits, orders = np.ascontiguousarray(routes.visits(question.size).T, dtype=np.int8), routes.orders
    triples = _likely_triples(visits, values, 1 + params.min_subset_violation)
    pairs = visits[triples].sum(axis=1, dtype=np.int8) // 2
    violations = np.einsum("tr,r", pairs, values) - 1
    violated = np.flatnonzero(violations > params.min_subset_violation)
    rows: list[SubsetRow] = []
    uses = [0] * question.size
    for k in violated[np.argsort(-violations[violated], kind="stable")]:
        triple = triples[k].tolist()
        if all(uses[node] < params.subset_rows_a_customer for node in triple):
            members = np.zeros(question.size, np.bool_)
            members[triple] = True
            counted = [orders[route] for route in np.flatnonzero(pairs[k])]
            rows.append(SubsetRow(members, np.arange(question.size) > 0 if full_memory else _memory(members, counted)))
            for node in triple:
                uses[node] += 1
            if len(rows) == params.subset_rows:
                break
    return rows


def _likely_triples(visits: np.ndarray[tuple[int, ...], np.dtype[np.int8]], values: Floats, least: float) -> Ints:
    """Those whose three pairs share routes of more than `least` together, while no pair shares all its routes."""
    shared = np.einsum("ar,br->ab", visits * values, visits)
    shared[(shared > 1 - ZERO) | np.tri(len(shared), dtype=np.bool_)] = -np.inf
    found = [np.zeros((0, 3), np.int64)]
    for first, row in enumerate(shared):
        later = slice(first + 1, None)
        others = np.argwhere(row[later, None] + row[later] + shared[later, later] > least) + first + 1
        found.append(np.column_stack([np.full(len(others), first), others]))
    triples = np.concatenate(found)
    return triples[:: len(triples) // _MAX_TRIPLES + 1]


def _memory(members: Bools, orders: list[list[int]]) -> Bools:
    """The members, and the stops between each two visits that these routes count as a pair."""
    memory, is_member = members.copy(), members.tolist()
    for order in orders:
        places = [place for place, node in enumerate(order) if is_member[node]]
        for first, second in zip(places[::2], places[1::2], strict=False):
            memory[order[first:second]] = True
    return memory
