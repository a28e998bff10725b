"""Fleets of 15 to 30 stops from `benchmarks.cross_check`, against CP-SAT and against branch and cut."""

import math

import numpy as np
import pytest

import solver
from benchmarks.random_fleets import random_fleet
from tests import brute
from tests.engines.columns.trees import search_alone

# By seed, the least distance as OR-Tools 9.15 proved it; infinite where it proved that there are no routes.
BY_CP_SAT = {11: 45, 23: 193, 25: 71, 27: 228, 37: 212, 42: 318, 47: 319, 48: math.inf, 49: 99, 55: 285, 62: 153}


@pytest.mark.parametrize(("seed", "least"), BY_CP_SAT.items())
def test_it_proves_what_cp_sat_proved(seed, least):
    result = search_alone(random_fleet(np.random.default_rng(seed)), best=(0, least)).result()
    if least == math.inf:
        assert result.status == "infeasible"
    else:
        brute.assert_valid(result)
        assert (result.status, result.objective) == ("optimal", least)


@pytest.mark.parametrize("seed", range(3))
def test_it_proves_what_branch_and_cut_proves(seed):
    rng = np.random.default_rng(seed)
    points, demand = rng.uniform(0, 50, (22, 2)), np.append(0, rng.integers(1, 10, 21))
    instance = solver.Instance(coordinates=points, demand=demand, capacity=40, salesmen=4, at_most=True)
    other = solver.solve(instance, method="cuts", time_limit=math.inf, threads=1)
    assert (other.status, other.bound_by) == ("optimal", "cuts")
    search = search_alone(instance, best=(0, other.objective))
    assert (search.is_closed, search.upper) == (True, pytest.approx(other.objective))
