"""Column generation with dual smoothing (after Wentges 1997), and the Lagrangian bound.

For any duals, no solution costs less than their constant plus, for each kind of salesman, the least reduced cost of a
route times the most favourable number of routes. Only exact pricing knows that least cost.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.engines.columns.dormant_rules import wake_rules
from solver.engines.columns.efforts import Efforts
from solver.engines.columns.labelling import EXACT
from solver.engines.columns.master import ZERO, Master, MasterSolution, Prices
from solver.engines.columns.pricing import Pieces
from solver.engines.columns.question import RoutingQuestion
from solver.engines.columns.route_sets import RouteSet, reduced_costs
from solver.engines.columns.routes import RouteArray
from solver.model.arrays import Floats

OPEN_BOX, _MAX_WIDTH = 100.0, 1e6  # widths of the box around the duals
_QUICK_RESOURCES = 2  # up to so many, labelling has its ceilings, and rules wake at once


class LagrangianBound(NamedTuple):
    value: float
    prices: Prices
    least: Floats  # reduced cost, by kind

    @staticmethod
    def of(question: RoutingQuestion, prices: Prices, least: Floats) -> LagrangianBound:
        value = prices.constant + np.minimum(question.fewest * least, question.most * least).sum()
        return LagrangianBound(float(value), prices, least)

    def with_routes(self, question: RoutingQuestion, routes: RouteArray) -> LagrangianBound:
        """Lower, if heuristic pricing has missed one of these routes."""
        least = self.least.copy()
        np.minimum.at(least, routes.kinds, reduced_costs(routes, self.prices))
        return LagrangianBound.of(question, self.prices, least)

    def route_limits(self, question: RoutingQuestion) -> Floats:
        """By kind: a route with this reduced cost or more is in no solution below the cutoff."""
        all_routes = np.minimum(question.fewest * self.least, question.most * self.least)
        the_others = np.minimum((question.fewest - 1).clip(min=0) * self.least, (question.most - 1) * self.least)
        limits: Floats = question.cutoff - (self.value - all_routes + the_others)
        return limits


class Generated(NamedTuple):
    solution: MasterSolution
    bound: LagrangianBound | None  # the best that exact pricing gave; None only if the question is answered


@dataclass
class _Run:
    """How far one run of column generation has got."""

    master: Master
    routes: RouteSet
    box_width: float
    least_effort: float = 0.0  # one that has failed is not tried again
    centre: LagrangianBound | None = None  # at the master's centre, as far as the routes seen since tell
    best: LagrangianBound | None = None


class ColumnGeneration:
    """One for a whole tree."""

    def __init__(self, question: RoutingQuestion, report: Callable[[float], None]) -> None:
        self.question, self.efforts, self._report = question, Efforts(question.params), report

    def run(self, master: Master, routes: RouteSet) -> Pieces[Generated]:
        """Add routes until the bound is close to the master's value."""
        params = self.question.params
        run = _Run(master, routes, params.box_width if routes.pool is None else OPEN_BOX)
        if self.efforts.exact_work == math.inf:
            first_routes, _ = yield from self._price(run, master.centre, EXACT)
            master.add_routes(first_routes)
        while True:
            master.set_box(run.box_width)
            solution = yield from master.solve()
            if wake_rules(master, solution, params.min_excess, _QUICK_RESOURCES):
                run.centre = None
                continue
            self._offer(solution)
            if len(master.routes) > params.max_columns:
                master.thin(params.kept_columns)
            if self._is_done(run, solution) or not (yield from self._improve(run, solution)):
                return Generated(solution, run.best)

    def _improve(self, run: _Run, solution: MasterSolution) -> Pieces[bool]:
        """Price ever more thoroughly until the master gains a column or a wider box. False if it needs neither."""
        question, params, master = self.question, self.question.params, run.master
        effort, weight = (EXACT, 0.0) if run.routes.pool is not None else (self._first_effort(run), params.smoothing)
        while True:
            routes, value = yield from self._price(run, weight * master.centre + (1 - weight) * solution.duals, effort)
            if self._is_done(run, solution):
                return False
            is_spent = effort < EXACT and self._has_converged(solution, value, params.heuristic_convergence)
            if not is_spent and (added := master.add_routes(routes, solution.duals)):
                question.search.count("columns", added)
                return True
            following = EXACT if effort == EXACT else self.efforts.after(effort)
            may_widen = effort == EXACT or (following == EXACT and solution.value < question.cutoff)
            if weight > 0 and not is_spent:
                weight = 0.0
            elif solution.is_artificial and run.box_width < _MAX_WIDTH and may_widen:
                master.centre, run.box_width = solution.duals, run.box_width * params.box_growth
                return True
            elif effort < EXACT:
                run.least_effort = following if following < EXACT else effort
                effort, weight = following, params.smoothing
            else:
                return False

    def _first_effort(self, run: _Run) -> float:
        may_raise_bound = bool(run.centre and (not run.best or run.centre.value > run.best.value))
        size = len(run.master.routes) * len(run.master.centre)
        return self.efforts.first(run.least_effort, size, wants_bound=may_raise_bound)

    def _price(self, run: _Run, duals: Floats, effort: float) -> Pieces[tuple[RouteArray, float]]:
        """Some good routes, and the Lagrangian value. Unless the pricing is exact, that only guides the search."""
        question, labeller = self.question, run.routes.labeller
        prices, work = run.master.prices(duals, run.routes.usable), labeller.work
        priced = yield from run.routes.price(prices, effort * run.master.mean_dual)
        if run.routes.pool is None:
            self.efforts.record(effort, labeller.work - work)
        question.search.count("exact pricings" if effort == EXACT else "heuristic pricings")
        found = LagrangianBound.of(question, prices, priced.least)
        if effort < EXACT:
            found = found.with_routes(question, run.master.routes)
        elif not run.best or found.value > run.best.value:
            run.best = found
            self._report(found.value)
        run.centre = run.centre and run.centre.with_routes(question, priced.routes)
        if not run.centre or found.value > run.centre.value:
            run.master.centre, run.centre = duals, found
        yield None
        return priced.routes, found.value

    def _is_done(self, run: _Run, solution: MasterSolution) -> bool:
        has_converged = run.best and self._has_converged(solution, run.best.value, self.question.params.convergence)
        return self.question.is_answered or bool(has_converged)

    def _has_converged(self, solution: MasterSolution, bound: float, share: float) -> bool:
        cutoff, params = self.question.cutoff, self.question.params
        is_close = solution.value - bound < share * min(cutoff - solution.value, params.max_gap * solution.value)
        return bound >= cutoff or (is_close and not solution.is_artificial and not is_integral(solution))

    def _offer(self, solution: MasterSolution) -> None:
        question, routes = self.question, solution.routes
        if is_integral(solution) and (solution.value < question.cutoff or not question.search.best):
            fits = (np.bincount(routes.kinds, minlength=len(question.most)) <= question.most).all()
            if fits and all(map(question.is_valid, routes.orders, routes.kinds)):
                question.offer(routes)


def is_integral(solution: MasterSolution) -> bool:
    return not solution.is_artificial and bool((np.abs(solution.values - 1) < ZERO).all())
