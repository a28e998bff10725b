"""The search tree, best bound first."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from contextlib import suppress
from itertools import count

from solver.engines.columns.arc_flow import first_duals
from solver.engines.columns.column_generation import ColumnGeneration
from solver.engines.columns.node import InvalidRouteError, NodeSolver, PricedNode
from solver.engines.columns.pricing import Labeller, Pieces
from solver.engines.columns.question import RoutingQuestion
from solver.engines.columns.route_sets import RouteSet
from solver.engines.common.highs import SimplexError
from solver.model.problem import Problem

# Of the memory for one tree.
_FOR_LABELS, _FOR_ENUMERATION, _FOR_NODES = 0.3, 0.2, 0.2
_BYTES_AN_ARC, _BYTES_AN_ARC_AND_KIND = 1500, 300  # for the rows on arcs, and for the resources


def fits_in_memory(problem: Problem, max_bytes: float) -> bool:
    """Whether the graphs and the master fit in what the labels, the enumerated routes and the nodes leave."""
    needed = problem.size**2 * (_BYTES_AN_ARC + _BYTES_AN_ARC_AND_KIND * len(problem.kinds))
    return needed <= (1 - _FOR_LABELS - _FOR_ENUMERATION - _FOR_NODES) * max_bytes


def branch_and_price(question: RoutingQuestion, report: Callable[[float], None], max_bytes: float) -> Pieces[None]:
    """Search until the question is answered or nothing more can be done. Each bound reported holds for all of it."""
    try:
        yield from _search(question, report, max_bytes, may_enumerate=question.params.enumeration)
    except InvalidRouteError:
        question.give_up_symmetry()
        yield from _search(question, report, max_bytes, may_enumerate=False)


def _search(
    question: RoutingQuestion, report: Callable[[float], None], max_bytes: float, *, may_enumerate: bool
) -> Pieces[None]:
    labeller = Labeller(question.ng_sets, question.params, _FOR_LABELS * max_bytes)
    rows, centre = yield from first_duals(question)
    question.search.count("cuts", len(rows) - len(question.rows))
    node = PricedNode(0.0, RouteSet(question, labeller, question.usable), rows, question.incumbent(), centre)
    queue: list[tuple[float, int, int, PricedNode]] = [(0.0, 0, 0, node)]
    given_up, stored = math.inf, 0  # the least bound of the nodes that stay open, and the bytes of the queue

    def raise_bound(bound: float) -> None:
        node.bound = max(node.bound, bound)
        report(question.proved(min(node.bound, given_up, queue[0][0] if queue else math.inf)))

    generation, numbers = ColumnGeneration(question, raise_bound), count()
    while queue and not question.is_answered:
        _, _, size, node = heapq.heappop(queue)
        stored -= size
        if node.bound >= min(question.cutoff, given_up):
            continue
        question.search.count("nodes")
        children = None
        with suppress(SimplexError):  # the node stays open with the bound that it has
            solver = NodeSolver(node, generation, _FOR_ENUMERATION * max_bytes * may_enumerate)
            children = yield from solver.solve()
        if children is None or (children and stored > _FOR_NODES * max_bytes):
            given_up, children = min(given_up, node.bound), []
        for child in children:
            heapq.heappush(queue, (child.bound, -next(numbers), _bytes(child), child))
            stored += _bytes(child)
    if not question.is_answered:
        report(question.proved(given_up))


def _bytes(node: PricedNode) -> int:
    """An estimate, which counts what a node shares with its sibling in full, and only a few of its rows as its own."""
    lists = [node.columns] if node.routes.pool is None else [node.columns, node.routes.pool]
    return 12 * node.routes.usable.size + sum(each.stops.nbytes + each.kinds.nbytes for each in lists)
