"""Branch, cut and price agrees with brute force, in each of the ways in which it can finish a proof."""

import math
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import solver
from solver import InputError, Instance
from solver.engines.columns.labelling import EXACT
from solver.engines.columns.master import Master
from solver.engines.columns.params import ColumnsParams
from solver.engines.columns.route_sets import Priced, RouteSet
from solver.engines.columns.routes import NO_ROUTES
from solver.engines.columns.tree import fits_in_memory
from solver.model.problem import Problem
from tests import brute
from tests.engines.columns.trees import SETTINGS, assert_agrees, packing_instance, random_start, search_alone
from tests.samples import FLEET_RULES, OBJECTIVES, RULES, fleet_instance, mixed_instance

UNLINKED = [rule for rule in RULES + FLEET_RULES if rule not in ("precedence", "shipments")]


@pytest.mark.parametrize("setting", SETTINGS)
def test_mixed_rules(setting, request):
    for seed in range(list(SETTINGS).index(setting), request.config.getoption("sweep"), len(SETTINGS)):
        customers = 2 + seed % 4 + (seed % 7 == 6)
        instance = mixed_instance(seed, customers, UNLINKED if seed % 11 else RULES + FLEET_RULES)
        objective = OBJECTIVES[seed % 9 if seed % 9 < len(OBJECTIVES) else 0]
        assert_agrees(instance, objective, SETTINGS[setting], random_start(instance, seed) if seed % 2 else None)


@pytest.mark.parametrize("objective", OBJECTIVES[1:])
def test_no_bound_passes_the_worst_route_while_the_incumbent_is_poor(objective):
    for seed in range(6):
        instance = fleet_instance(seed, 5, ["salesmen", "service"])
        assert_agrees(instance, objective, start=random_start(instance, seed))


def test_the_mean_route_bounds_the_longest_and_no_more():
    """Two routes of 103 are best, and their total is the least. The start has one of 105."""
    km = np.full((5, 5), 5.0)
    km[0] = km[:, 0] = 50
    km[1, 2] = km[3, 4] = 3
    search = assert_agrees(Instance(km, salesmen=2), "longest", ColumnsParams(limit_step=1), start=[[1, 3], [2, 4]])
    assert search.upper == 103


def test_a_shift_that_has_not_yet_bound_is_kept_in_enumeration():
    """Of two orders of the same customers, the shorter often takes too long."""
    enumerated = 0
    for seed in range(12):
        instance = packing_instance(seed, 6).replace(windows=None, service=None)
        minutes = np.random.default_rng(seed).integers(5, 60, instance.distances.shape)
        instance = instance.replace(durations=minutes, shift=110)
        params = replace(SETTINGS["enumerating"], min_excess=math.inf)
        enumerated += assert_agrees(instance, params=params).counts["enumerated routes"]
    assert enumerated


@pytest.mark.parametrize("rules", [["precedence"], ["shipments", "penalties"], ["traffic", "windows", "shift"]])
def test_rules_that_the_pricing_relaxes(rules):
    for seed in range(4):
        assert_agrees(fleet_instance(seed, 4, ["salesmen", *rules]), params=SETTINGS["enumerating"])


@pytest.mark.parametrize(
    ("setting", "statistic"), [("enumerating", "enumerated routes"), ("cutting", "cuts"), ("branching", "branches")]
)
def test_fractional_masters(setting, statistic):
    counts = Counter()
    for seed in range(8):
        counts += assert_agrees(packing_instance(seed, 6), params=SETTINGS[setting]).counts
        counts["branches"] = counts["nodes"] - seed - 1
    assert counts[statistic] > 0


def test_cycles_that_use_nothing_end():
    km = np.zeros((6, 6))
    km[0] = km[:, 0] = 5
    instance = Instance(km, demand=[0, 0, 0, 0, 2, 2], capacity=3, salesmen=3, at_most=True)
    assert assert_agrees(instance, params=ColumnsParams(ng_size=1, max_ng_size=1)).upper == 20


def test_cycles_that_use_next_to_nothing_are_forbidden_once_the_labels_overflow():
    km = np.random.default_rng(0).uniform(0.011, 0.013, (7, 7))
    km[0] = km[:, 0] = 5
    params = ColumnsParams(ng_size=1, max_ng_size=1)
    assert_agrees(Instance(km, max_distance=100, salesmen=2, at_most=True), params=params, megabytes=1)


@pytest.mark.parametrize(("late", "km"), [(1e-6, 3), (2e-6, 4)])
def test_the_grace_of_a_window(late, km):
    instance = Instance(np.ones((3, 3)), windows=[None, (0, 1), (0, 2 - late)], salesmen=2, at_most=True)
    assert assert_agrees(instance).upper == km


@pytest.mark.parametrize(("capacity", "km"), [(0.3, 3), (0.3 - 1e-8, 4)])
def test_the_tolerance_of_a_load(capacity, km):
    instance = Instance(np.ones((3, 3)), demand=[0, 0.1, 0.2], capacity=capacity, salesmen=2, at_most=True)
    assert assert_agrees(instance).upper == km


def test_everyone_may_stay_at_home():
    search = assert_agrees(Instance(np.full((3, 3), 9.0), penalty=[None, 1, 2], salesmen=2, at_most=True))
    assert (search.upper, search.result().routes) == (3, [])


def test_a_road_that_stands_for_none_does_not_blunt_the_proof():
    instance = packing_instance(1, 6)
    km = instance.distances.copy()
    km[1, 2] = km[3, 0] = 1e11
    assert_agrees(instance.replace(distances=km))


def test_no_bound_depends_on_what_the_linear_program_returns(monkeypatch):
    honest, rng = Master._solution, np.random.default_rng(0)

    def lying(master):
        solution = honest(master)
        duals = solution.duals + rng.normal(0, 2, len(solution.duals)) * (rng.random() < 0.5)
        return solution._replace(value=solution.value * rng.uniform(0.5, 2), duals=duals)

    monkeypatch.setattr(Master, "_solution", lying)
    for seed in range(6):
        instance = packing_instance(seed, 5)
        best = brute.optimum(instance)
        assert 0 < search_alone(instance, params=SETTINGS["enumerating"], best=best).lower <= best[1] * (1 + 1e-9)


def test_heuristic_pricing_that_finds_nothing_gives_no_bound(monkeypatch):
    exact = RouteSet.price

    def blind(routes, prices, margin):
        priced = yield from exact(routes, prices, margin)
        return priced if margin == EXACT else Priced(NO_ROUTES, prices.below)

    monkeypatch.setattr(RouteSet, "price", blind)
    assert_agrees(packing_instance(0, 5), params=ColumnsParams(min_master_work=0, master_work=0))


def test_the_method_proves_or_refuses():
    instance = packing_instance(2, 6)
    result = solver.solve(instance, method="columns", time_limit=math.inf, threads=1)
    brute.assert_proved(result)
    assert (result.bound_by, result.statistics["nodes"] > 0) == ("columns", True)
    with pytest.raises(InputError, match="with precedence"):
        solver.solve(instance.replace(precedence=[(1, 2)]), method="columns")
    with pytest.raises(InputError, match="with optional stops"):
        solver.solve(instance.replace(penalty=[1] * 7), objective="longest", method="columns")
    with pytest.raises(InputError, match="up to 300 customers"):
        solver.solve(Instance(np.ones((302, 302))), method="columns")


def test_too_little_memory_is_said():
    instance = packing_instance(0, 40)
    assert fits_in_memory(Problem(instance), 1e8)
    result = solver.solve(instance, method="columns", memory_limit=5, time_limit=0.3, threads=1)
    assert any("does not fit in the memory limit" in note for note in result.notes)


def test_warming_up_compiles_every_kernel():
    program = (
        "import sys; from solver.engines import columns; columns.warm_up();"
        "modules = [m for name, m in sys.modules.items() if name.startswith('solver.engines.columns.')];"
        "print({len(v.signatures) for m in modules for v in vars(m).values() if hasattr(v, 'signatures')})"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout == "{1}\n"


def test_a_plain_tour_does_not_import_it():
    program = (
        "import sys, numpy; from solver import Instance; from solver.engines import choice;"
        "from solver.model.problem import Problem;"
        "print([engine.name for engine in choice.choose(Problem(Instance(numpy.ones((20, 20)))))], list(sys.modules))"
    )
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert "'cuts'" in printed
    assert "'columns'" not in printed
    assert "engines.columns" not in printed
