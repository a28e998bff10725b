"""The first duals, against the arc formulation with every capacity cut written out for SciPy."""

import math
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linprog

from solver import Instance
from solver.engines.columns.arc_flow import first_duals
from solver.engines.columns.column_generation import LagrangianBound
from solver.engines.columns.labelling import EXACT
from solver.engines.columns.master import Master
from solver.engines.columns.params import ColumnsParams
from solver.engines.columns.pricing import Labeller
from solver.engines.columns.question import RoutingQuestion
from solver.engines.columns.route_sets import RouteSet
from solver.engines.columns.routes import NO_ROUTES
from solver.model.pieces import run_to_end
from solver.model.problem import Problem
from solver.runtime.limits import Limits
from solver.runtime.search import Search

SIZE, CAPACITY, SALESMEN = 8, 14, 3


def value_with_all_cuts(km, demand):
    nodes = np.arange(SIZE)
    tails, heads = np.nonzero(nodes[:, None] != nodes)
    sets = [list(members) for count in range(2, SIZE) for members in combinations(nodes[1:], count)]
    entering = np.array([np.isin(heads, members) & ~np.isin(tails, members) for members in sets], dtype=float)
    needed = np.array([math.ceil(demand[members].sum() / CAPACITY) for members in sets])
    degrees, sums = np.vstack([tails == nodes[:, None], heads == nodes[:, None]]), [SALESMEN, *[1] * (SIZE - 1)] * 2
    return linprog(km[tails, heads], -entering, -needed, degrees, sums).fun


@pytest.mark.parametrize("seed", range(5))
def test_the_first_exact_pricing_gives_its_bound(seed):
    rng = np.random.default_rng(seed)
    points = np.vstack([(50, 10), rng.uniform(0, 20, (SIZE - 1, 2))])
    demand = np.append(0, rng.integers(3, 7, SIZE - 1))
    km = np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(1, 1.3, (SIZE, SIZE))
    instance = Instance(km, demand=demand, capacity=CAPACITY, salesmen=SALESMEN)
    search = Search(Problem(instance), Limits(), params=[ColumnsParams(first_arcs=1, min_capacity_violation=1e-4)])
    question = RoutingQuestion(search, search.problem.kinds)
    rows, duals = run_to_end(first_duals(question))
    prices = Master(question, rows, NO_ROUTES, duals).prices(duals, question.usable)
    routes = RouteSet(question, Labeller(question.ng_sets, question.params, 1e7), question.usable)
    bound = LagrangianBound.of(question, prices, run_to_end(routes.price(prices, EXACT)).least)
    assert bound.value == pytest.approx(value_with_all_cuts(km, demand), rel=0.01)  # separation is heuristic
