"""The kernels of pricing, fixing and enumeration against their slow twin: a list of every route, priced one by one."""

import math
from functools import cache
from itertools import pairwise, permutations

import numpy as np
import pytest

from solver.engines.columns.column_generation import LagrangianBound
from solver.engines.columns.dormant_rules import keep_rules
from solver.engines.columns.graph import RouteGraph
from solver.engines.columns.labelling import EXACT
from solver.engines.columns.master import Master
from solver.engines.columns.params import ColumnsParams
from solver.engines.columns.pricing import Labeller
from solver.engines.columns.question import RoutingQuestion
from solver.engines.columns.resources import route_rules
from solver.engines.columns.route_sets import ReductionLimits, RouteSet, reduced_costs
from solver.engines.columns.routes import NO_ROUTES, RouteArray
from solver.engines.columns.rows import ArcRow, RowTable, SubsetRow
from solver.model.pieces import run_to_end
from solver.model.problem import Problem
from solver.runtime.limits import Limits
from solver.runtime.search import Search
from tests import brute
from tests.samples import fleet_instance

CUSTOMERS = 5
RULE_SETS = [
    (),
    ("demands",),
    ("demands", "pickups"),
    ("measures", "max stops"),
    ("windows", "service", "end"),
    ("windows", "demands", "missing"),
    ("max distance", "demands", "open"),
    ("shift", "windows", "service"),
    ("shift", "hours", "ends", "durations"),
    ("unlike", "served by", "max distance"),
]
each_rule_set = pytest.mark.parametrize("rules", RULE_SETS, ids=" ".join)


@cache
def instance_and_routes(rules, seed):
    """With every valid route as (kind, order). The pricing spans several windows under a shift, so there is one."""
    instance = fleet_instance(seed, CUSTOMERS, ["salesmen", "at most", *rules])
    if "shift" in rules:
        instance = instance.replace(windows=[(own[0].open, own[-1].close) for own in instance.windows])
    problem = Problem(instance)
    orders = [order for size in range(CUSTOMERS) for order in permutations(problem.customers, size + 1)]
    return instance, [
        (number, order)
        for number, kind in enumerate(problem.kinds)
        for order in orders
        if brute.route_figures(instance, [problem.stops[node] for node in order], salesman=kind.members[0])
    ]


def slow_coefficient(row, kind, order):
    if isinstance(row, ArcRow):
        return sum(int(row.weights[arc]) for arc in pairwise([0, *order, 0])) * (row.kind in (-1, kind))
    stretches = "".join("x" if row.members[node] else "" if row.memory[node] else " " for node in order).split()
    return -sum(len(stretch) // 2 for stretch in stretches)


class Case:
    """Random rows and duals, with the reduced cost of every valid route."""

    def __init__(self, rules, seed, draw=0, ng_size=CUSTOMERS):
        instance, self.valid = instance_and_routes(rules, seed)
        rng = np.random.default_rng([seed, draw])
        params = ColumnsParams(ng_size=ng_size, first_labels=4, sweeps=int(rng.choice([2, 64])), dormant_rules=False)
        search = Search(Problem(instance), Limits(), params=[params])
        self.question = question = RoutingQuestion(search, search.problem.kinds)
        nodes, edge = np.arange(question.size), np.zeros((question.size, question.size), np.int8)
        edge[1, 2], edge[2, 1] = 1, question.is_symmetric
        self.rows = [ArcRow(edge, 1.0, int(rng.integers(-1, 1)), on_edge=True)]
        for _ in range(rng.choice([0, 4, 70])):
            members = np.isin(nodes, rng.choice(nodes[1:], 3, replace=False))
            self.rows.append(SubsetRow(members, members | ((rng.random(len(nodes)) < 0.5) & (nodes > 0))))
        self.at_customers = rng.uniform(0, 40, question.size)
        self.at_rows = rng.uniform(0, 60 / len(self.rows), len(self.rows))
        duals = np.concatenate([self.at_customers[1:], np.full(len(question.most), 1e3), self.at_rows])
        self.prices = Master(question, self.rows, NO_ROUTES, duals).prices(duals, question.usable)
        self.routes = RouteSet(question, Labeller(question.ng_sets, params, 1e7), question.usable)
        self.reduced = {route: self.reduced_cost(*route) for route in self.valid}

    def km(self, kind, order):
        return sum(self.question.km[kind][arc] for arc in pairwise([0, *order, 0]))

    def reduced_cost(self, kind, order):
        at_rows = self.at_rows @ [slow_coefficient(row, kind, order) for row in self.rows]
        return self.km(kind, order) - self.at_customers[list(order)].sum() - at_rows

    def least(self):
        kinds = range(len(self.question.most))
        return [min([1e3, *(cost for (k, _), cost in self.reduced.items() if k == kind)]) for kind in kinds]

    def reduce(self, gap, labels):
        """The smaller set, and the routes that are within the gap."""
        below = np.array(self.least()) + gap
        smaller = self.routes.reduced(self.prices, below, self.rows, ReductionLimits(10**12, labels, 1e7))
        return run_to_end(smaller), [route for route, cost in self.reduced.items() if cost < below[route[0]]]


def cases(rules, **settings):
    return (Case(rules, seed, draw, **settings) for seed in range(4) for draw in range(2))


def as_array(routes):
    return RouteArray.of([order for _, order in routes], [kind for kind, _ in routes])


def as_list(routes):
    return list(zip(routes.kinds.tolist(), map(tuple, routes.orders), strict=True))


@each_rule_set
def test_exact_pricing_finds_the_least_reduced_cost(rules):
    for case in cases(rules):
        priced = run_to_end(case.routes.price(case.prices, EXACT))
        assert priced.least == pytest.approx(case.least(), abs=1e-9)
        assert set(as_list(priced.routes)) <= set(case.valid)


@pytest.mark.parametrize("rules", RULE_SETS[:2] + RULE_SETS[3:4], ids=" ".join)
def test_small_ng_sets_only_lower_it(rules):
    for case in cases(rules, ng_size=3):
        priced = run_to_end(case.routes.price(case.prices, EXACT))
        assert (priced.least <= np.array(case.least()) + 1e-9).all()
        assert case.question.ng_sets.allow(priced.routes).all()
        assert min(case.reduced_cost(*route) for route in as_list(priced.routes)) == pytest.approx(priced.least[0])


@each_rule_set
def test_fixing_keeps_just_the_arcs_between_customers_that_a_route_within_the_gap_uses(rules):
    for case in cases(rules):
        smaller, within = case.reduce(gap=7.3, labels=0)
        used = as_array(within).flow(np.ones(len(within)), smaller.usable.shape) > 0
        assert (smaller.usable >= used).all()
        assert (smaller.usable == used)[:, 1:, 1:].all()


@each_rule_set
def test_enumeration_keeps_a_route_as_short_as_each_within_the_gap(rules):
    for case in cases(rules):
        smaller, within = case.reduce(gap=25.3, labels=10_000)

        def shortest(routes, case=case):
            found = {}
            for kind, order in routes:
                key = kind, frozenset(order), slow_coefficient(case.rows[0], case.rows[0].kind, order)
                found[key] = min(found.get(key, math.inf), case.km(kind, order))
            return found

        assert set(as_list(smaller.pool)) <= set(within)
        assert shortest(as_list(smaller.pool)) == pytest.approx(shortest(within))


@each_rule_set
def test_heuristic_pricing_finds_valid_routes_at_their_cost(rules):
    for case in cases(rules):
        priced = run_to_end(case.routes.price(case.prices, 0.0))
        for kind, least in enumerate(priced.least):
            costs = [case.reduced[route] for route in as_list(priced.routes) if route[0] == kind]
            assert least == pytest.approx(min(costs, default=1e3))


@pytest.mark.parametrize("rules", [each for each in RULE_SETS if each and "windows" not in each], ids=" ".join)
def test_a_route_has_an_excess_just_if_it_breaks_a_rule(rules):
    broken = 0
    for seed in range(4):
        instance, valid = instance_and_routes(rules, seed)
        problem = Problem(instance)
        for number, kind in enumerate(problem.kinds):
            graph = RouteGraph(problem, kind, dormant_rules=False)
            own = route_rules(problem, kind, graph.km, graph.usable)
            orders = [order for size in (1, 3, 4) for order in permutations(problem.customers, size)]
            routes = RouteArray.of(orders, [0] * len(orders))
            routes = routes[routes.uses_only(graph.usable[None])]
            keeps = keep_rules(routes, [own])
            assert keeps.tolist() == [(number, tuple(order)) in valid for order in routes.orders]
            broken += (~keeps).sum()
    assert broken


def test_coefficients_and_reduced_costs_of_listed_routes():
    for case in cases(("unlike", "served by", "max distance")):
        routes = [*case.valid[::7], (0, (1, 2, 1, 3, 4, 2, 5, 1))]
        table = RowTable(case.rows, case.question.size).coefficients(as_array(routes))
        assert table.tolist() == [[slow_coefficient(row, *route) for row in case.rows] for route in routes]
        expected = [case.reduced[route] for route in routes[:-1]]
        assert reduced_costs(as_array(routes[:-1]), case.prices) == pytest.approx(expected)


def test_a_dual_of_the_wrong_sign_counts_as_0():
    case = Case((), 0)
    question, fixed = case.question, [*case.at_customers[1:], 0.0]
    master = Master(question, case.rows[:1], NO_ROUTES, np.zeros(0))
    wrong, zero = (master.prices(np.array([*fixed, dual]), question.usable) for dual in (-5.0, 0.0))
    assert (wrong.constant, wrong.costs.tolist()) == (zero.constant, zero.costs.tolist())


@pytest.mark.parametrize("fewest", [0, 3])
@pytest.mark.parametrize("least", [-2.0, 2.0])
def test_the_bound_and_the_limit_for_fixing_take_the_best_number_of_routes(fewest, least):
    case = Case((), 0)
    question = case.question
    question.fewest, question.most = np.array([fewest]), np.array([3])
    bound = LagrangianBound.of(question, case.prices._replace(constant=10.0), np.array([least]))
    assert bound.value == min(10 + count * least for count in range(fewest, 4))
    with_one_more = min(10 + (count - 1) * least for count in range(max(fewest, 1), 4))
    assert bound.route_limits(question) == pytest.approx([question.cutoff - with_one_more])
