"""The routes that a node of the tree may still use: all ng-routes over some arcs, or a list of enumerated ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.engines.columns.dormant_rules import keep_rules
from solver.engines.columns.enumeration import enumerate_routes
from solver.engines.columns.graph import RouteGraph
from solver.engines.columns.labels import penalties
from solver.engines.columns.master import Prices
from solver.engines.columns.pricing import Labeller, Pieces, forwards
from solver.engines.columns.question import RoutingQuestion
from solver.engines.columns.routes import NO_ROUTES, RouteArray, Stops
from solver.engines.columns.rows import ArcRow, Row, SubsetPrices
from solver.engines.common.bitsets import Bitsets
from solver.model.arrays import Bools, Floats, Ints
from solver.runtime.compiling import kernel


class Priced(NamedTuple):
    routes: RouteArray
    least: Floats  # by kind: no route has a lower reduced cost, if the pricing was exact


class ReductionLimits(NamedTuple):
    work: int  # of fixing, for each kind
    labels: int  # of enumeration, for each kind; 0 for none
    bytes: float


@dataclass(frozen=True)
class RouteSet:
    question: RoutingQuestion
    labeller: Labeller
    usable: Bools  # [kind, from, to]
    pool: RouteArray | None = None

    def price(self, prices: Prices, margin: float) -> Pieces[Priced]:
        routes, least = NO_ROUTES, prices.below.copy()
        if self.pool is not None:
            reduced = reduced_costs(self.pool, prices)
            found = np.flatnonzero(reduced < prices.below[self.pool.kinds])
            np.minimum.at(least, self.pool.kinds[found], reduced[found])
            order = np.argsort(reduced[found] - prices.below[self.pool.kinds[found]], kind="stable")
            return Priced(self.pool[found[order[: self.question.params.columns_a_round]]], least)
        for kind, graph in enumerate(self.question.graphs):
            stops, least[kind] = yield from self.labeller.price(
                graph, prices.costs[kind], prices.subsets, float(prices.below[kind]), margin
            )
            routes += RouteArray(stops, np.full(len(stops), kind))
            yield None
        return Priced(routes, least)

    def allows(self, routes: RouteArray) -> Bools:
        if self.pool is None:
            woken = [graph.woken for graph in self.question.graphs]
            return self.question.ng_sets.allow(routes) & routes.uses_only(self.usable) & keep_rules(routes, woken)
        # Equal routes have equal hashes, and a stray column can only weaken the master.
        width = max(routes.stops.shape[1], self.pool.stops.shape[1])
        factors = np.random.default_rng(0).integers(1 << 40, size=width)
        own, pooled = (each.stops @ factors[: each.stops.shape[1]] + each.kinds for each in (routes, self.pool))
        return np.isin(own, pooled)

    def without(self, arcs: Bools) -> RouteSet:
        usable = self.usable & ~arcs
        return replace(self, usable=usable, pool=self.pool and self.pool[self.pool.uses_only(usable)])

    def reduced(self, prices: Prices, below: Floats, rows: Sequence[Row], limits: ReductionLimits) -> Pieces[RouteSet]:
        """A smaller set, which keeps a best one of the solutions whose reduced costs are all `below`, by kind."""
        if self.pool is not None:
            return replace(self, pool=self.pool[reduced_costs(self.pool, prices) < below[self.pool.kinds]])
        usable, edges, graphs = self.usable.copy(), _branching_edges(rows, self.question.size), self.question.graphs
        pool = NO_ROUTES if edges is not None else None
        for kind, graph in enumerate(graphs):
            limit = float(below[kind])
            while True:
                costs = np.where(usable[kind], prices.costs[kind], np.inf)
                usable[kind], arcs, backward = yield from self.labeller.within_gap(
                    graph, costs, prices.subsets, limit, limits.work
                )
                if self.question.params.labels_to_enumerate * backward.size.sum() > limits.labels:
                    pool = None
                if pool is None or not _wake_rules_on_order(graph):
                    break
            if pool is not None and edges is not None:
                room = limits.labels, limits.bytes / len(graphs)
                stops = yield from enumerate_routes(arcs, backward, limit, (graph.km, edges), room)
                pool = None if stops is None else pool + RouteArray(forwards(stops), np.full(len(stops), kind))
        return replace(self, usable=usable, pool=pool and pool[keep_rules(pool, (graph.dormant for graph in graphs))])


def _wake_rules_on_order(graph: RouteGraph) -> bool:
    """Or enumeration could replace a path that keeps such a rule by one with the same customers that breaks it."""
    rules = [rule for rule in graph.dormant if rule.loads is None]
    for rule in rules:
        graph.wake(rule)
    return bool(rules)


def _branching_edges(rows: Sequence[Row], size: int) -> Bitsets | None:
    """[from, to]: a bit for each decision on an edge; None if one word is too few."""
    decisions = [row for row in rows if isinstance(row, ArcRow) and row.on_edge]
    if len(decisions) > 64:
        return None
    edges = np.zeros((size, size), np.uint64)
    for place, row in enumerate(decisions):
        edges[row.weights != 0] |= np.uint64(1 << place)
    return edges


def reduced_costs(routes: RouteArray, prices: Prices) -> Floats:
    reduced = np.empty(len(routes))
    _reduced_costs(routes.stops, routes.kinds, prices.costs, prices.subsets, reduced)
    return reduced


@kernel
def _reduced_costs(stops: Stops, kinds: Ints, costs: Floats, subsets: SubsetPrices, reduced: Floats) -> None:
    for route in range(len(stops)):
        length, total = 0, costs[kinds[route], 0, stops[route, 0]]
        while stops[route, length]:
            total += costs[kinds[route], stops[route, length], stops[route, length + 1]]
            length += 1
        for word in range(subsets.members.shape[1]):
            state = np.uint64(0)
            for place in range(length):
                node = stops[route, place]
                total += penalties(subsets, word, state & subsets.members[node, word], np.inf)
                state = (state & subsets.memory[node, word]) ^ subsets.members[node, word]
        reduced[route] = total
