"""Hold every engine to CP-SAT, and to the other engines, on random instances with all rules but traffic mixed.

    python -m benchmarks.cross_check --count 300
    python -m benchmarks.cross_check --count 200 --fleets

No bound may exceed anyone's routes, where "optimal" is a bound that meets the routes and "infeasible" an infinite one.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from itertools import pairwise, product

import numpy as np

import solver
from benchmarks.asking import fleet_of, parser_with_peers, task_of
from benchmarks.peers.task import UNSERVED, Answer, Peer, Task
from benchmarks.random_fleets import random_fleet
from solver import Instance, Result
from solver.engines import choice
from solver.engines.declarations import FLEET_HEURISTICS, HEURISTICS, Declaration
from solver.model.arrays import Floats
from solver.model.options import Method, Objective
from solver.model.problem import Problem
from solver.model.schedule import Schedule, schedule

METHODS = [str(method) for method in Method if method is not Method.PAPER]
PROVED = ("optimal", "infeasible")

_JUDGE = "CP-SAT"
_TOLERANCE = 1e-3  # every cost is a whole number


def random_instance(rng: np.random.Generator) -> Instance:
    """In whole numbers, often without the triangle inequality. Its windows lie around a route, but some are missed."""
    size = int(rng.integers(12, 26))
    points = rng.integers(0, 40, (size, 2))
    tables = [np.linalg.norm(points[:, None] - points, axis=2).round(), rng.integers(0, 40, (size, size)) * 1.0]
    km = [tables[0], tables[0] + tables[1] // 5, tables[1], np.minimum(tables[1], tables[1].T)][rng.integers(4)]
    minutes = km + rng.integers(0, 8, km.shape) if rng.random() < 0.2 else km
    service = rng.choice([0.0, 5.0, 10.0], size) * (rng.random() < 0.5)
    end = [0, 0, None, size - 1][rng.integers(4)]
    salesmen = int(rng.choice([1, 1, 1, 2, 3, 4]))
    order = rng.permutation(np.arange(1, size - bool(end))).tolist()
    routes = [[0, *order[k::salesmen]] for k in range(salesmen)]
    share = rng.choice([0, 0, 0.03, 0.15])
    return Instance(
        np.where(rng.random(km.shape) < rng.choice([0, 0, 0, 0.2, 0.75]), np.inf, km),
        durations=minutes,
        service=service,
        windows=_windows(rng, routes, minutes + service[:, None]) if rng.random() < 0.6 else None,
        precedence=[(a, b) for r in routes for k, a in enumerate(r) for b in r[k + 1 :] if a and rng.random() < share],
        end=end,
        salesmen=salesmen,
    )


def _windows(rng: np.random.Generator, routes: list[list[int]], minutes: Floats) -> list[object]:
    windows: list[object] = [None] * len(minutes)
    width, share, haste = int(rng.choice([15, 40, 100])), rng.choice([0.3, 1.0]), rng.choice([1.0, 1.0, 0.6])
    for route in routes:
        times = np.cumsum([minutes[a, b] for a, b in pairwise(route)]) * haste
        for stop, minute in zip(route[1:], times.round().tolist(), strict=True):
            if rng.random() < share:
                opens, closes = max(0, minute - rng.integers(width)), minute + rng.integers(width)
                later = [(closes + width, closes + 2 * width)] if rng.random() < 0.15 else []
                windows[stop] = [(opens, closes), *later]
    return windows


def _cost(plan: Schedule | None, objective: Objective) -> float:
    """The objective, and before it the count of stops left unserved, as one number."""
    return math.inf if plan is None else plan.unserved * UNSERVED + plan.value(objective)


def _bound(result: Result, fewest_unserved: int) -> float:
    """On the scale of `_cost`. A lower bound is that of the plans that serve most, and "optimal" proves their count."""
    if result.lower_bound is None:
        return math.inf
    unserved = result.schedule.unserved if result.schedule and result.status == "optimal" else fewest_unserved
    return unserved * UNSERVED + result.lower_bound


def contradictions(instance: Instance, objective: Objective, results: dict[str, Result], judge: Answer) -> list[str]:
    faults = [f"{method}: {' '.join(each.notes)}" for method, each in results.items() if "failures" in each.statistics]
    plans = {method: result.schedule for method, result in results.items() if result.schedule}
    if judge.objective is not None:
        plans[_JUDGE] = schedule(instance, judge.routes, objective, salesmen=judge.salesmen)
        if (cost := _cost(plans[_JUDGE], objective)) > judge.objective + _TOLERANCE:
            faults.append(f"{_JUDGE} counts {judge.objective} for routes that cost {cost}")
    faults += [
        f"{who}'s routes break a rule: {plan.violations[0].text}" for who, plan in plans.items() if plan.violations
    ]

    proved = {"infeasible": math.inf, "optimal": judge.objective}.get(judge.status) or judge.bound
    fewest_unserved = int(proved // UNSERVED) if proved < math.inf else 0
    bounds = {method: _bound(result, fewest_unserved) for method, result in results.items()} | {_JUDGE: proved}
    for (prover, bound), (finder, plan) in product(bounds.items(), plans.items()):
        if bound > (cost := _cost(plan, objective)) + _TOLERANCE:
            faults.append(f"{prover} has a bound of {bound}, and {finder} routes of {cost}")
    return faults


def _outcomes(result: Result, judge: Answer) -> Iterator[str]:
    """The counts that a result adds to."""
    if result.status in PROVED:
        yield f"both {judge.status}" if judge.status in PROVED else "proved by us alone"
        return
    yield f"proved by {_JUDGE} alone" if judge.status in PROVED else "proved by neither"
    if result.schedule is None:
        yield "no routes" if judge.objective is None else f"no routes where {_JUDGE} has some"
    elif judge.objective is not None and _cost(result.schedule, result.minimised) > judge.objective + _TOLERANCE:
        yield f"worse routes than {_JUDGE}"
    if not result.lower_bound:
        yield "a bound of zero"


def _case(seed: int, seconds: float, *, fleets: bool) -> tuple[Instance, Task]:
    rng = np.random.default_rng(seed)
    instance = random_fleet(rng) if fleets else random_instance(rng)
    objective = str(rng.choice(["distance"] * 4 + ["longest", "finish"] + ["busiest"] * fleets))
    return instance, task_of(instance, objective, seconds)._replace(fleet=fleet_of(instance) if fleets else None)


def leave_out_heuristics() -> None:
    """From here on. Once they have found the best routes, a bound that is too high ends in a true "optimal"."""
    choose, heuristics = choice.choose, (HEURISTICS, FLEET_HEURISTICS)

    def exact_engines(problem: Problem, method: Method = Method.AUTO, *, any_routes: bool = False) -> list[Declaration]:
        return [each for each in choose(problem, method, any_routes=any_routes) if any_routes or each not in heuristics]

    choice.choose = exact_engines


def main() -> int:
    parser = parser_with_peers(__doc__)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--fleets", action="store_true", help="15 to 30 stops with the rules for fleets")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--threads", type=int, default=2, help="for our methods")
    parser.add_argument("--no-heuristics", action="store_true", help="the exact engines must find their own routes")
    given = parser.parse_args()
    if given.no_heuristics:
        leave_out_heuristics()
    solver.warm_up()
    counts = {method: Counter[str]() for method in given.methods}
    contradicted = 0
    with closing(Peer(given.python, "cpsat_fleets" if given.fleets else "cpsat_rules")) as peer:
        for seed in range(given.first_seed, given.first_seed + given.count):
            instance, task = _case(seed, given.limit, fleets=given.fleets)
            objective, judge = Objective(task.objective), peer.solve(task)
            assert judge
            results = {}
            for method, count in counts.items():
                try:
                    results[method] = result = solver.solve(
                        instance, objective=objective, method=method, time_limit=given.limit, threads=given.threads
                    )
                except solver.InputError:
                    count["refused"] += 1
                    continue
                count.update(outcomes := list(_outcomes(result, judge)))
                if result.status not in PROVED:
                    print(
                        f"seed {seed}, {len(instance)} stops, {objective}, {method}: {', '.join(outcomes)}", flush=True
                    )
            faults = contradictions(instance, objective, results, judge)
            contradicted += bool(faults)
            for fault in faults:
                print(f"seed {seed}, CONTRADICTION: {fault}", flush=True)
    for method, count in counts.items():
        print(f"{method}: " + ", ".join(f"{number} {what}" for what, number in count.most_common()))
    print(f"{contradicted} of {given.count} cases have a contradiction.")
    return int(contradicted > 0)


if __name__ == "__main__":
    raise SystemExit(main())
