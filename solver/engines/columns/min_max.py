"""The objectives that look at the worst route, by asking whether any routes keep a limit on each.

If none do, the limit is a lower bound. The limits rise towards the incumbent, since the low ones are quick to refute.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import assert_never

from solver.engines.columns.params import ColumnsParams
from solver.engines.columns.pricing import Pieces
from solver.engines.columns.question import NAME, RoutingQuestion
from solver.engines.columns.tree import branch_and_price
from solver.model.clock import GRACE
from solver.model.kinds import SalesmanKind
from solver.model.options import Measure
from solver.runtime.search import OPTIMAL_GAP, Search


def least_worst_route(search: Search, unserved: int, max_bytes: float) -> Pieces[None]:
    """Penalties count as 0, so the bound does not see them."""
    problem, params = search.problem, search.params(ColumnsParams)
    while (lower := search.lower) < (upper := search.upper) * (1 - OPTIMAL_GAP):
        limit = min(search.cutoff, upper * (1 - 0.8 * OPTIMAL_GAP))
        if limit - lower > params.last_limit_gap * upper:
            limit = lower + params.limit_step * (limit - lower)
        kinds = [_limited(kind, problem.objective.measure, limit) for kind in problem.kinds]
        question = RoutingQuestion(search, kinds, unserved, any_routes=True)
        for _ in branch_and_price(question, partial(_report, search, limit), max_bytes):
            if search.cutoff < limit or search.lower > limit:
                break
            yield None
        if (search.lower, search.upper) == (lower, upper):
            return


def _limited(kind: SalesmanKind, measure: Measure, limit: float) -> SalesmanKind:
    """A limit on time is kept with some grace, which could let the incumbent itself pass."""
    rules = kind.rules
    match measure:
        case Measure.LENGTH:
            rules = rules._replace(max_distance=min(rules.max_distance, limit))
        case Measure.FINISH:
            rules = rules._replace(close=min(rules.close, limit - GRACE))
        case Measure.WORKING_TIME:
            rules = rules._replace(shift=min(rules.shift, limit - GRACE))
        case _:
            assert_never(measure)
    return replace(kind, rules=rules)


def _report(search: Search, limit: float, total: float) -> None:
    """`total` bounds the distance of the routes that keep the limit. The longest is at least their mean."""
    if total == math.inf:
        search.raise_bound(limit, NAME)
    elif search.problem.objective.measure is Measure.LENGTH:
        search.raise_bound(min(limit, total / search.problem.salesmen), NAME)
