"""The best combination of the routes that annealing has passed through (after Rochat and Taillard 1995).

It is a set-partitioning problem: a column for each route, and a row for each customer and each kind of salesman.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain
from typing import Any, TypeAlias

import highspy
import numpy as np

from solver.engines.heuristics.fleets.params import FleetParams
from solver.engines.heuristics.task_context import NAME, TaskContext
from solver.model.arrays import Floats
from solver.model.problem import Orders
from solver.runtime.search import Task

_Route: TypeAlias = tuple[int, float, list[int]]  # the kind of salesman, the km and the order

_COLUMN_WORK = 20_000
_MAX_REST = 8  # calls that are passed over after one that gains nothing


class RoutePool:
    """For each kind of salesman and set of customers, the shortest order seen. The longest unseen are dropped."""

    def __init__(self, context: TaskContext) -> None:
        self._context, self._problem = context, context.problem
        self._params = context.search.params(FleetParams)
        self._kind_of = {salesman: k for k, kind in enumerate(self._problem.kinds) for salesman in kind.members}
        self._routes: dict[tuple[int, frozenset[int]], tuple[float, list[int]]] = {}
        self._rest = self._rest_left = 0

    def add(self, orders: Orders) -> None:
        for salesman, order in enumerate(orders):
            if order:
                key = self._kind_of[salesman], frozenset(order)
                known = self._routes.pop(key, (math.inf, []))
                self._routes[key] = known if known[1] == order else min(known, (self._km(key[0], order), list(order)))
        while len(self._routes) > self._params.max_pooled_routes:
            del self._routes[next(iter(self._routes))]

    def recombine(self) -> Task:
        """Offer a better combination than the incumbent, if a short search finds one. Each failure makes it rarer."""
        search = self._context.search
        self._rest_left -= 1
        if not search.best or search.best.schedule.unserved or self._rest_left >= 0:
            return
        self.add(search.orders)
        upper, routes = search.upper, [(kind, km, order) for (kind, _), (km, order) in self._routes.items()]
        reduced_costs, bound = self._relaxation(routes)
        self._context.spend(_COLUMN_WORK * len(routes))
        yield from self._context.pause()
        # A route whose reduced cost exceeds the gap is in no better combination.
        useful = np.argsort(reduced_costs, kind="stable")[: self._params.max_columns]
        routes = [routes[k] for k in useful if reduced_costs[k] <= search.cutoff - bound]
        if orders := routes and self._best_combination(routes):
            search.offer_if_valid(orders, NAME)  # a large group of linked customers may have been served in part
        self._rest = self._rest_left = 0 if search.upper < upper else min(_MAX_REST, self._rest + 1)
        yield from self._context.pause()

    def _km(self, kind: int, order: Sequence[int]) -> float:
        own = self._problem.kinds[kind]
        between = self._problem.km[order[:-1], order[1:]].sum()
        return float(own.km_from_start[order[0]] + between + own.km_to_end[order[-1]])

    def _relaxation(self, routes: list[_Route]) -> tuple[Floats, float]:
        """The routes' reduced costs in the linear program, and its value; infinite if it is not solved in time."""
        highs = self._model(routes)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return np.zeros(len(routes)), math.inf
        return np.array(highs.getSolution().col_dual[: len(routes)]), highs.getInfo().objective_function_value

    def _best_combination(self, routes: list[_Route]) -> list[list[int]]:
        """An order for each salesman, or nothing."""
        highs, count = self._model(routes), len(routes)
        highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, dtype=np.uint8))
        highs.setOptionValue("objective_bound", self._context.search.cutoff)
        highs.setOptionValue("mip_max_nodes", self._params.max_partitioning_nodes)
        highs.setOptionValue("mip_pscost_minreliable", 0)  # strong branching takes longer than it saves
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(self._context.search.is_over))
        highs.run()
        if highs.getInfo().primal_solution_status != int(highspy.SolutionStatus.kSolutionStatusFeasible):
            return []
        orders: list[list[int]] = [[] for _ in range(self._problem.salesmen)]
        free = [iter(kind.members) for kind in self._problem.kinds]
        for (kind, _, order), value in zip(routes, highs.getSolution().col_value, strict=False):
            if value > 0.5:
                orders[next(free[kind])] = order
        return orders

    def _model(self, routes: list[_Route]) -> Any:
        """After the routes' columns comes one for each customer who may be skipped at a penalty."""
        problem, customers = self._problem, len(self._problem.customers)
        optional = np.flatnonzero(problem.penalties < np.inf).tolist()
        columns = [[*order, problem.end + kind] for kind, _, order in routes] + [[node] for node in optional]
        costs = np.array([km for _, km, _ in routes] + problem.penalties[optional].tolist())
        most = np.array([1] * customers + [len(kind.members) for kind in problem.kinds], dtype=np.float64)
        least = np.where(np.arange(len(most)) < customers, 1.0, 0.0) if problem.instance.at_most else most
        rows = np.fromiter(chain.from_iterable(columns), dtype=np.int32) - 1
        starts = np.cumsum([0, *map(len, columns[:-1])], dtype=np.int32)

        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]  # its stubs lack some methods
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("time_limit", max(0.0, self._context.search.seconds_left))
        none = np.zeros(0, dtype=np.int32)
        highs.addRows(len(most), least, most, 0, none, none, np.zeros(0))
        lower, upper = np.zeros(len(costs)), np.full(len(costs), np.inf)
        highs.addCols(len(costs), costs, lower, upper, len(rows), starts, rows, np.ones(len(rows)))
        return highs
