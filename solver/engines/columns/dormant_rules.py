"""Rules that the pricing leaves out until the master's routes break them.

Each resource weakens dominance, and many rules never bind. Pricing without one is a relaxation, so its bounds hold.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from solver.engines.columns.master import Master, MasterSolution
from solver.engines.columns.resources import RouteRule
from solver.engines.columns.routes import RouteArray
from solver.model.arrays import Bools


def keep_rules(routes: RouteArray, by_kind: Iterable[Iterable[RouteRule]]) -> Bools:
    """Which of some routes do."""
    is_kept = np.ones(len(routes), np.bool_)
    for kind, rules in enumerate(by_kind):
        own = routes.kinds == kind
        for rule in rules:
            is_kept[own] &= rule.excess(routes[own]) == 0
    return is_kept


def wake_rules(master: Master, solution: MasterSolution, min_excess: float, max_resources: float = math.inf) -> bool:
    """Wake the rules that a solution breaks most, drop the routes that break them, and say whether there were any."""
    graphs, broken = master.question.graphs, []
    for kind, graph in enumerate(graphs):
        own = solution.routes.kinds == kind
        rules = [rule for rule in graph.dormant if graph.resources + len(rule.forward) <= max_resources]
        if rules and own.any():
            excess = [solution.values[own] @ rule.excess(solution.routes[own]) for rule in rules]
            broken.append((max(excess), kind, rules[np.argmax(excess)]))
    worst = max((excess for excess, _, _ in broken), default=0.0)
    if worst <= min_excess:
        return False
    for excess, kind, rule in broken:
        if excess >= worst / 2:
            graphs[kind].wake(rule)
    master.keep_routes(keep_rules(master.routes, (graph.woken for graph in graphs)))
    return True
