"""What one search tree answers: the least total distance of the routes that keep some limits."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from solver.engines.columns.graph import RouteGraph
from solver.engines.columns.ng_sets import NgSets
from solver.engines.columns.params import ColumnsParams
from solver.engines.columns.routes import RouteArray
from solver.engines.columns.rows import ArcRow
from solver.engines.common.capacity_cuts import capacity_shares
from solver.model.arrays import Bools
from solver.model.clock import GRACE
from solver.model.kinds import SalesmanKind
from solver.model.loads import with_tolerance
from solver.model.route_timing import RouteTiming, working_time
from solver.model.violations import time_faults
from solver.runtime.search import OPTIMAL_GAP, Search

NAME = "columns"


class RoutingQuestion:
    """The set-partitioning model, and its tie to the search.

    Args:
        kinds: The problem's own, or those with a tighter limit.
        max_unserved: Of the customers without a penalty, where as many as fit are served.
        any_routes: Whether the first routes found answer it. Otherwise they must beat the incumbent.
    """

    def __init__(
        self, search: Search, kinds: Sequence[SalesmanKind], max_unserved: int = 0, *, any_routes: bool = False
    ) -> None:
        problem, params = search.problem, search.params(ColumnsParams)
        self.search, self.params, self.size = search, params, problem.end
        self.graphs = [RouteGraph(problem, kind, dormant_rules=params.dormant_rules) for kind in kinds]
        self.is_symmetric = all(graph.is_symmetric for graph in self.graphs)
        if not self.is_symmetric:
            self.give_up_symmetry()
        self.usable: Bools = np.array([graph.usable for graph in self.graphs])
        self.km = np.where(self.usable, [graph.km for graph in self.graphs], 0.0)  # [kind, from, to]
        self.ng_sets = NgSets(self.graphs[0].km, params.ng_size)
        self.shares = capacity_shares(problem, serves_all=not max_unserved)
        self.most = np.array([len(kind.members) for kind in kinds], dtype=np.float64)  # routes, by kind
        self.fewest = self.most * (not problem.instance.at_most)
        self.penalties, self.rows = problem.penalties[1:-1].copy(), []
        if max_unserved:
            counted = np.append(False, np.isinf(self.penalties))
            self.rows.append(ArcRow(visit_weights(counted), 2.0 * (counted.sum() - max_unserved), is_cut=False))
            self.penalties[counted[1:]] = 0.0
        if any_routes:
            self.penalties[self.penalties < np.inf] = 0.0
        self.any_routes, self.is_answered = any_routes, False
        self._cutoff = self._ceiling()

    @property
    def cutoff(self) -> float:
        """Whatever has a bound of this or more is discarded. It only falls."""
        if not self.any_routes:
            self._cutoff = min(self._cutoff, self.search.cutoff, self.search.upper * (1 - OPTIMAL_GAP / 2))
        return self._cutoff

    def give_up_symmetry(self) -> None:
        """Tell a route from its reverse, so that a row may weigh an arc and its reverse differently."""
        self.is_symmetric = False
        for graph in self.graphs:
            graph.is_symmetric = False

    def proved(self, bound: float) -> float:
        """What a tree's bound says: infinite if it exceeds what any routes can cost."""
        bound = min(bound, self.cutoff)
        return math.inf if bound >= self._ceiling() else bound

    def incumbent(self) -> RouteArray:
        """Those of the incumbent's routes that this question allows."""
        orders, found = self.search.orders, []
        for number, graph in enumerate(self.graphs):
            own = [orders[k] for k in graph.kind.members if orders and orders[k]]
            found += [(order, number) for order in own if self.is_valid(order, number)]
        return RouteArray.of([order for order, _ in found], [number for _, number in found])

    def offer(self, routes: RouteArray) -> None:
        """Pass on valid routes that serve each customer once at most."""
        orders: list[list[int]] = [[] for _ in range(self.search.problem.salesmen)]
        free = [iter(graph.kind.members) for graph in self.graphs]
        for order, kind in zip(routes.orders, routes.kinds, strict=True):
            orders[next(free[kind])] = order
        if self.search.offer_if_valid(orders, NAME) and self.any_routes:
            self.is_answered = True

    def is_valid(self, order: list[int], number: int) -> bool:
        """Whether a route without a cycle keeps the rules that the pricing may have relaxed."""
        problem, kind = self.search.problem, self.graphs[number].kind
        instance, rules = problem.instance, kind.rules
        place = {node: k for k, node in enumerate(order)}
        if any((a in place) != (b in place) or place.get(a, -1) > place.get(b, 0) for a, b in problem.pairs):
            return False
        route = rules.route([problem.stops[node] for node in order])
        timing = RouteTiming(instance, rules, route)
        return (
            not any(time_faults(instance, kind.members[0], timing))
            and timing.earliest[-1][2] <= rules.close + GRACE
            and (rules.shift == math.inf or working_time(timing.best(least_working_time=False)) <= rules.shift + GRACE)
            and sum(leg.km for leg in timing.legs) <= with_tolerance(rules.max_distance)
            and bool((instance.loads.along(route) <= with_tolerance(np.array(rules.capacity))).all())
        )

    def _ceiling(self) -> float:
        """More than any routes cost."""
        by_arcs = self.km[:, :, 1:].max(axis=(0, 1)).sum() + self.most @ self.km[:, :, 0].max(axis=1)
        by_range = self.most @ [with_tolerance(graph.kind.rules.max_distance) for graph in self.graphs]
        return float(min(by_arcs, by_range) + self.penalties[self.penalties < np.inf].sum()) * (1 + 1e-7) or 1.0


def visit_weights(customers: Bools) -> np.ndarray[tuple[int, ...], np.dtype[np.int8]]:
    """Weights that count each visit to some customers twice, alike in both directions."""
    counted = customers.astype(np.int8)
    return counted[:, None] + counted
