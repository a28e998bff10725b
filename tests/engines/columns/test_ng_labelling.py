"""Dominance, where it does most: small ng-sets and two resources, against a list of every ng-route."""

from functools import cache

import numpy as np
import pytest

from solver import Instance
from solver.engines.columns.labelling import EXACT
from solver.engines.columns.master import Master
from solver.engines.columns.ng_sets import NgMasks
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

SIZE, CAPACITY, DAY = 10, 14, 50
WINDOWS = [[(0, DAY)], [(0, DAY)], [(0, DAY)], [(30, DAY)], [(0, 12), (32, DAY)]]
SWEEPS = (1, 3, 64)  # with few, many labels come late


@cache
def question_and_routes(measures, seed):
    """The shorter of two paths is often the later. Some memories lie in the half of a word that scans do not see."""
    rng = np.random.default_rng(seed)
    km = rng.integers(1, 9, (SIZE, SIZE))
    minutes = (9 - km) * rng.integers(1, 4, km.shape) + 2
    demand, windows = rng.integers(1, 5, (measures, SIZE)), [WINDOWS[node % (5, 4, 4)[seed]] for node in range(SIZE)]
    rules = {"durations": minutes, "windows": windows, "salesmen": 4, "at_most": True}
    if measures:
        rules |= {"demand": dict(zip(("kg", "m3"), demand, strict=False))}
        rules |= {"capacity": dict.fromkeys(rules["demand"], CAPACITY)}
    params = ColumnsParams(ng_size=2, dormant_rules=False, sweeps=SWEEPS[seed], labels_to_enumerate=0, first_labels=8)
    search = Search(Problem(Instance(km, **rules)), Limits(), params=[params])
    question = RoutingQuestion(search, search.problem.kinds)
    question.ng_sets.masks = NgMasks(*(mask << np.uint64(31) for mask in question.ng_sets.masks))
    return question, ng_routes(np.minimum(km, km.T), minutes, windows, demand)


def ng_routes(apart, minutes, windows, demand):
    """Each customer's ng-set is himself and his nearest, so a path remembers one more than its last at most."""
    nearest = np.array([min(set(range(1, SIZE)) - {node}, key=apart[node].__getitem__) for node in range(SIZE)])
    start_of = np.full((SIZE, 2 * DAY), 2 * DAY)  # [node, minute of arrival]
    for node, own in enumerate(windows):
        for opens, closes in reversed(own):
            start_of[node, : closes + 1] = np.maximum(np.arange(closes + 1), opens)
    routes, paths, (starts, remembered) = NO_ROUTES, np.zeros((1, 1), np.int16), np.zeros((2, 1), int)
    while len(paths):
        nodes = np.arange(SIZE)
        rows, nodes = np.nonzero((nodes > 0) & (nodes != paths[:, -1:]) & (nodes != remembered[:, None]))
        paths = np.column_stack([paths[rows], nodes.astype(np.int16)])
        starts = start_of[nodes, starts[rows] + minutes[paths[:, -2], nodes]]
        remembered = nearest[nodes] * ((nearest[nodes] == paths[:, -2]) | (nearest[nodes] == remembered[rows]))
        fits = (starts <= DAY) & (demand[:, paths[:, 1:]].sum(axis=2) <= CAPACITY).all(axis=0)
        paths, starts, remembered = paths[fits], starts[fits], remembered[fits]
        whole = paths[starts + minutes[paths[:, -1], 0] <= DAY, 1:]
        routes += RouteArray(np.pad(whole, ((0, 0), (0, 1))), np.zeros(len(whole), np.int64))
    return routes


def priced_cases(measures, draws):
    for draw in range(draws):
        question, routes = question_and_routes(measures, draw % len(SWEEPS))
        rng, nodes = np.random.default_rng(draw), np.arange(SIZE)
        triples = [np.isin(nodes, rng.choice(nodes[1:], 3, replace=False)) for _ in range((0, 0, 2, 14)[draw % 4])]
        rows = [SubsetRow(members, members | (rng.random(SIZE) < 0.8) & (nodes > 0)) for members in triples]
        at_customers, at_rows = rng.uniform(2, rng.choice([6, 14]), SIZE - 1), rng.uniform(0, 4, len(rows))
        duals = np.concatenate([at_customers, [1e3], at_rows])
        reduced = routes.total(question.km) - np.append(0, at_customers)[routes.stops].sum(axis=1)
        reduced -= RowTable(rows, SIZE).coefficients(routes) @ at_rows
        prices = Master(question, rows, NO_ROUTES, duals).prices(duals, question.usable)
        labeller = Labeller(question.ng_sets, question.params, 1e7)
        yield RouteSet(question, labeller, question.usable), prices, routes, reduced


@pytest.mark.parametrize("measures", [0, 1, 2])
def test_the_least_reduced_cost_and_the_arcs_within_a_gap(measures):
    for route_set, prices, routes, reduced in priced_cases(measures, 96):
        assert run_to_end(route_set.price(prices, EXACT)).least == pytest.approx([reduced.min()])
        below = reduced.min() + 4.9  # distances are whole, so a whole gap would tie
        smaller = run_to_end(route_set.reduced(prices, np.array([below]), [], ReductionLimits(10**12, -1, 1e7)))
        within = routes[reduced < below]
        assert (smaller.usable == (within.flow(np.ones(len(within)), smaller.usable.shape) > 0))[:, 1:, 1:].all()


def test_enumeration_keeps_a_longer_path_that_is_earlier():
    for route_set, prices, routes, reduced in priced_cases(0, 2):
        km, below = route_set.question.km, np.array([reduced.max() + 1])
        pool = run_to_end(route_set.reduced(prices, below, [], ReductionLimits(10**12, 10**5, 1e7))).pool

        def shortest(routes, km=km):
            by_length = sorted(zip(routes.total(km), routes.orders, strict=True), reverse=True)
            return {frozenset(order): length for length, order in by_length}

        assert shortest(pool) == shortest(routes[routes.visits(SIZE).max(axis=1) == 1])
