"""The columns engine alone, on instances that are small enough for brute force."""

import math

import numpy as np

from solver import Instance
from solver.engines import columns
from solver.engines.columns.params import ColumnsParams
from solver.model.options import Objective
from solver.model.problem import Problem
from solver.runtime.limits import Limits
from solver.runtime.search import Search
from tests import brute

# Small instances need help to reach each part of the engine.
_EAGER = {"max_fixing_gap": math.inf, "ng_size": 2, "first_labels": 4, "heuristic_arcs": 2, "min_master_work": 300}
_EAGER |= {"fixing_work": 10**6, "max_columns": 12, "kept_columns": 6}
SETTINGS = {
    "usual": ColumnsParams(),
    "enumerating": ColumnsParams(**_EAGER),
    "enumerating late": ColumnsParams(
        **_EAGER, enumerated_labels=60, labels_to_enumerate=1, subset_rows=1, max_subset_rows=0
    ),
    "cutting": ColumnsParams(**_EAGER, enumeration=False, first_rounds=0),
    "branching": ColumnsParams(**_EAGER, enumeration=False, capacity_cuts=0, max_subset_rows=0, max_ng_size=2),
}


def search_alone(instance, objective="distance", params=SETTINGS["usual"], start=None, best=None, megabytes=2000):
    """Run the engine to its end. With `best`, the true (unserved, value), no bound may pass it on the way."""
    search = Search(Problem(instance, Objective(objective)), Limits(math.inf, megabytes=megabytes), params=[params])
    if start:
        search.offer(start, "start")
    for _ in columns.tasks(search)["columns"]:
        if best:
            assert search.min_unserved <= best[0]
            skips_too_many = search.best and search.best.schedule.unserved > best[0]
            assert search.lower <= best[1] * (1 + 1e-9) + 1e-9 or skips_too_many
    assert not search.notes
    return search


def assert_agrees(instance, objective="distance", params=SETTINGS["usual"], start=None, megabytes=2000):
    """With brute force. Penalties beside the worst route are not in the bound, so it need not be reached."""
    best = brute.optimum(instance, objective)
    search = search_alone(instance, objective, params, start, best, megabytes)
    if best and objective != "distance" and instance.penalty:
        brute.assert_valid(search.result(), objective)
        assert search.lower <= best[1] * (1 + 1e-9) + 1e-9
    else:
        brute.assert_proved(search.result(), objective)
    return search


def random_start(instance, seed):
    """Valid orders by chance, or None."""
    problem, rng = Problem(instance), np.random.default_rng(seed)
    for _ in range(5):
        order, owner = rng.permutation(problem.customers), rng.integers(problem.salesmen, size=problem.size)
        orders = [[node for node in order if owner[node] == k] for k in range(problem.salesmen)]
        if not problem.solution(orders).schedule.violations:
            return orders
    return None


def packing_instance(seed, customers):
    """A far depot and a tight limit, so that the master is fractional. Some have windows or one-way roads."""
    rng = np.random.default_rng([seed, 3])
    points = np.vstack([[(rng.choice([10, 40]), 10)], rng.integers(0, 20, (customers, 2))])
    km = np.linalg.norm(points[:, None] - points, axis=2).round(rng.choice([0, 9]))
    if rng.random() < 0.4:
        km += rng.integers(0, 6, km.shape)
    demand, opens = rng.integers(1, 9, customers + 1), rng.integers(0, 80, customers)
    capacity = max(8, int(demand[1:].sum() / rng.uniform(1.6, 3.2)))
    rules = {"salesmen": 4, "at_most": True, "demand": demand, "capacity": capacity}
    if rng.random() < 0.4:
        rules |= {"windows": [None, *((start, start + 60) for start in opens)], "service": [0] + [10] * customers}
    if rng.random() < 0.2:
        rules["pickup"] = rng.integers(0, 8, customers + 1)
    if rng.random() < 0.2:
        rules["penalty"] = [rng.choice([None, 15, 30]) for _ in km]
    if rng.random() < 0.25:
        rules["fleet"] = [{"salesman": f"Van {k}", "capacity": capacity + 3 * (k % 2)} for k in range(4)]
    return Instance(km, **rules)
