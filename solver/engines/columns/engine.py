"""The columns engine: which questions it puts to branch, cut and price, for each objective."""

from __future__ import annotations

import math
from functools import cache
from itertools import zip_longest

import numpy as np

from solver.engines.columns.min_max import least_worst_route
from solver.engines.columns.params import ColumnsParams
from solver.engines.columns.pricing import Pieces
from solver.engines.columns.question import NAME, RoutingQuestion
from solver.engines.columns.tree import branch_and_price, fits_in_memory
from solver.model.features import Feature
from solver.model.instance import Instance
from solver.model.pieces import run_to_end
from solver.model.problem import Problem
from solver.runtime.limits import Limits
from solver.runtime.search import OPTIMAL_GAP, Search, Task

_LEADING_SHARE = 2.0  # while the bound is its own; beside two other tasks, that is a whole core


def tasks(search: Search) -> dict[str, Task]:
    return {NAME: _solve(search)}


@cache
def warm_up() -> None:
    """Compile or load every kernel. Three customers who fit in pairs make the first master fractional."""
    km = np.ones((4, 4))
    km[0] = km[:, 0] = 10.0
    problem = Problem(Instance(km, salesmen=3, at_most=True, max_stops=2))
    search = Search(problem, Limits(), params=[ColumnsParams(first_rounds=0, max_fixing_gap=1.0)])
    search.offer([[1, 2], [3]], NAME)
    run_to_end(_solve(search))


def _solve(search: Search) -> Task:
    """Where as many stops as fit are served, two trees take turns. They start again once routes serve more."""
    max_bytes = search.limits.prover_bytes / (2 if Feature.SERVE_MOST in search.problem.features else 1)
    if not fits_in_memory(search.problem, max_bytes):
        search.note("Branch, cut and price does not fit in the memory limit, so the bound is weaker. Raise the limit.")
        return
    unserved = -1
    while unserved != (unserved := _unserved(search)):
        for _ in zip_longest(_least_objective(search, unserved, max_bytes), _serve_more(search, unserved, max_bytes)):
            if _unserved(search) != unserved:
                break
            yield _LEADING_SHARE if search.bound_by == NAME else None


def _unserved(search: Search) -> int:
    """How many customers without a penalty the incumbent skips. With no incumbent, more than any routes can."""
    if best := search.best:
        return best.schedule.unserved
    return search.problem.size if Feature.SERVE_MOST in search.problem.features else 0


def _least_objective(search: Search, unserved: int, max_bytes: float) -> Pieces[None]:
    if not search.problem.objective.is_total:
        yield from least_worst_route(search, unserved, max_bytes)
    elif search.lower < search.upper * (1 - OPTIMAL_GAP):
        question = RoutingQuestion(search, search.problem.kinds, unserved)
        yield from branch_and_price(question, lambda bound: search.raise_bound(bound, NAME), max_bytes)


def _serve_more(search: Search, unserved: int, max_bytes: float) -> Pieces[None]:
    """Find routes that skip fewer customers, or prove that there are none."""

    def report(bound: float) -> None:
        if bound == math.inf:
            search.raise_min_unserved(unserved)

    if search.min_unserved < unserved < search.problem.size:
        question = RoutingQuestion(search, search.problem.kinds, unserved - 1, any_routes=True)
        yield from branch_and_price(question, report, max_bytes)
