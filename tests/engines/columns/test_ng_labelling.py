"""Dominance, where it does most: small ng-sets and two resources, against a list of every ng-route."""

from functools import cache

import numpy as np
import pytest

from solver import Instance
from solver.engines.columns.labelling import EXACT
from solver.engines.columns.master import Master
from solver.engines.columns.params import ColumnsParams
from solver.engines.columns.pricing import Labeller
from solver.engines.columns.question import RoutingQuestion
from solver.engines.columns.route_sets import ReductionLimits, RouteSet
from solver.engines.columns.routes import NO_ROUTES, RouteArray
from solver.engines.columns.rows import RowTable, SubsetRow
from solver.model.pieces import run_to_end
from solver.model.problem import Problem
from solver.runtime.limits import Limits
from solver.runtime.search import Search

SIZE, CAPACITY, DAY = 9, 12, 50


@cache
def question_and_routes(measures, seed):
    """Times have nothing to do with distances, so that the shorter of two paths is often the later."""
    rng = np.random.default_rng(seed)
    km, minutes = rng.integers(1, 9, (SIZE, SIZE)), rng.integers(4, 14, (SIZE, SIZE))
    demand, opens = rng.integers(1, 5, (measures, SIZE)), rng.choice([0, 0, 20], SIZE) * (np.arange(SIZE) > 0)
    rules = {"durations": minutes, "windows": [(start, DAY) for start in opens], "salesmen": 4, "at_most": True}
    if measures:
        rules |= {"demand": dict(zip(("kg", "m3"), demand, strict=False))}
        rules |= {"capacity": dict.fromkeys(rules["demand"], CAPACITY)}
    params = ColumnsParams(ng_size=2, dormant_rules=False, sweeps=(3, 64)[seed % 2], labels_to_enumerate=0)
    search = Search(Problem(Instance(km, **rules)), Limits(), params=[params])
    question = RoutingQuestion(search, search.problem.kinds)
    apart = np.minimum(km, km.T)
    nearest = [min(set(range(1, SIZE)) - {node}, key=apart[node].__getitem__) for node in range(SIZE)]

    def routes_from(order, remembered, minute, load):
        last = order[-1] if order else 0
        if order and minute + minutes[last, 0] <= DAY:
            yield order
        for node in set(range(1, SIZE)) - remembered:
            start = max(minute + minutes[last, node], opens[node])
            if start <= DAY and (load + demand[:, node] <= CAPACITY).all():
                yield from routes_from(
                    [*order, node], remembered & {nearest[node]} | {node}, start, load + demand[:, node]
                )

    orders = list(routes_from([], set(), 0, 0))
    return question, RouteArray.of(orders, [0] * len(orders))


def priced_cases(measures, draws):
    for draw in range(draws):
        (question, routes), rng, nodes = (
            question_and_routes(measures, draw % 2),
            np.random.default_rng(draw),
            np.arange(SIZE),
        )
        triples = [np.isin(nodes, rng.choice(nodes[1:], 3, replace=False)) for _ in range(draw % 5)]
        rows = [SubsetRow(members, members | (rng.random(SIZE) < 0.6) & (nodes > 0)) for members in triples]
        at_customers, at_rows = rng.uniform(3, 8, SIZE - 1), rng.uniform(0, 4, len(rows))
        duals = np.concatenate([at_customers, [1e3], at_rows])
        reduced = routes.total(question.km) - routes.visits(SIZE)[:, 1:] @ at_customers
        reduced -= RowTable(rows, SIZE).coefficients(routes) @ at_rows
        prices = Master(question, rows, NO_ROUTES, duals).prices(duals, question.usable)
        yield (
            RouteSet(question, Labeller(question.ng_sets, question.params, 1e7), question.usable),
            prices,
            routes,
            reduced,
        )


@pytest.mark.parametrize("measures", [0, 1, 2])
def test_the_least_reduced_cost_and_the_arcs_within_a_gap(measures):
    for route_set, prices, routes, reduced in priced_cases(measures, 40):
        assert run_to_end(route_set.price(prices, EXACT)).least == pytest.approx([reduced.min()])
        below = reduced.min() + 2.9  # distances are whole, so a whole gap would tie
        smaller = run_to_end(route_set.reduced(prices, np.array([below]), [], ReductionLimits(10**12, -1, 1e7)))
        used = routes.flow((reduced < below) * 1.0, smaller.usable.shape) > 0
        assert (smaller.usable == used)[:, 1:, 1:].all()


def test_enumeration_keeps_a_longer_path_that_is_earlier():
    for route_set, prices, routes, reduced in priced_cases(0, 2):
        km, below = route_set.question.km, np.array([reduced.max() + 1])
        pool = run_to_end(route_set.reduced(prices, below, [], ReductionLimits(10**12, 10**5, 1e7))).pool

        def shortest(routes, km=km):
            by_length = sorted(zip(routes.total(km), routes.orders, strict=True), reverse=True)
            return {frozenset(order): length for length, order in by_length}

        assert shortest(pool) == shortest(routes[routes.visits(SIZE).max(axis=1) == 1])
