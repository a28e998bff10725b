"""Random fleets in whole numbers, for the cross-check.

Each is built around a fair plan, and its limits lie near what that plan needs. So they bind, and some leave no routes.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np

from solver import Instance
from solver.model.fleet import FleetRow
from solver.model.schedule import Schedule, schedule

_DEPOT_OPENS = 480


def random_fleet(rng: np.random.Generator) -> Instance:
    """Of 15 to 30 stops, the small more often. Some have one or two of the rules for fleets, and some most of them."""
    share = rng.choice([0.1, 0.25, 0.5])  # of the rules

    def has(weight: float = 1) -> bool:
        return bool(rng.random() < weight * share)

    instance = _stops_and_salesmen(rng, has_table=has(1.5))
    routes = _fair_plan(rng, instance)
    orders = [salesman.customers(route) for salesman, route in zip(instance.all_salesmen, routes, strict=True)]
    if has():
        pairs = [(a, b) for order in orders for k, a in enumerate(order) for b in order[k + 1 :] if rng.random() < 0.1]
        instance = instance.replace(precedence=pairs)
    if rng.random() < 0.7:
        instance = instance.replace(**_loads(rng, instance, measures=1 + has(), has_pickups=has(1.5)))
    if has(2):
        instance = instance.replace(windows=_windows(rng, instance, schedule(instance, routes)))

    limits = [name for name in ("shift", "max_distance", "max_stops", "close") if has()]
    instance = _limited(rng, instance, schedule(instance, routes, salesmen=range(len(routes))), limits)
    if has():
        most = rng.choice([15, 60])
        penalty = {stop: int(rng.integers(most)) for stop in instance.customers if rng.random() < 0.5}
        instance = instance.replace(penalty=[penalty.get(stop) for stop in range(len(instance))])
    if has():
        allowed = {
            stop: sorted({k + 1, int(rng.integers(len(routes))) + 1})
            for k, order in enumerate(orders)
            for stop in order
            if rng.random() < 0.3
        }
        instance = instance.replace(served_by=[allowed.get(stop) for stop in range(len(instance))])
    if has():
        is_missing = rng.random(instance.distances.shape) < rng.choice([0.2, 0.6])
        for a, b in (leg for route in routes for leg in pairwise(route)):
            is_missing[a, b] = False
        instance = instance.replace(distances=np.where(is_missing, np.inf, instance.distances))
    return instance.replace(serve_most=has())


def _stops_and_salesmen(rng: np.random.Generator, *, has_table: bool) -> Instance:
    size, salesmen = int(rng.triangular(15, 15, 31)), int(rng.integers(2, 6))
    points = rng.integers(0, 40, (size, 2))
    straight, noise = np.linalg.norm(points[:, None] - points, axis=2).round(), rng.integers(0, 40, (size, size))
    km = [straight, straight, straight + noise // 5, noise * 1.0][rng.integers(4)]
    instance = Instance(
        km,
        durations=km + rng.integers(0, 8, km.shape) if rng.random() < 0.15 else None,
        service=rng.choice([0.0, 5.0, 10.0], size) * (rng.random() < 0.6),
        end=[0, 0, 0, 0, None, size - 1][rng.integers(6)],
        salesmen=salesmen,
        at_most=bool(rng.random() < 0.6),
    )
    if not has_table:
        return instance
    ends = [(0, None), (0, None), (1, 1), (1, 0), (0, 2), (2, None)]
    return instance.replace(fleet=[FleetRow(f"Van {k + 1}", *ends[rng.integers(len(ends))]) for k in range(salesmen)])


def _fair_plan(rng: np.random.Generator, instance: Instance) -> list[list[int]]:
    """A tour by nearest neighbour on distances stretched by up to twice, cut into a route for each salesman."""
    km = instance.distances * rng.uniform(1, 2, instance.distances.shape)
    tour, left = [0], list(instance.customers)
    while left:
        tour.append(left.pop(int(km[tour[-1], left].argmin())))
    parts = np.array_split(tour[1:], instance.salesmen)
    return [salesman.route(part.tolist()) for salesman, part in zip(instance.all_salesmen, parts, strict=True)]


def _loads(rng: np.random.Generator, instance: Instance, measures: int, has_pickups: bool) -> dict[str, Any]:
    units = ["kg", "m3"][:measures]
    is_customer = np.isin(range(len(instance)), instance.customers)

    def amounts(share: float) -> dict[str, list[int]]:
        has_some = is_customer & (rng.random(len(instance)) < share)
        return {unit: (rng.integers(1, 20, len(instance)) * has_some).tolist() for unit in units}

    return {
        "demand": amounts(0.7 if has_pickups else 0.95),
        "pickup": amounts(0.6) if has_pickups else None,
        "shipments": [(*pair, {unit: int(rng.integers(1, 20)) for unit in units}) for pair in instance.links[::2]],
    }


def _windows(rng: np.random.Generator, instance: Instance, plan: Schedule) -> list[object]:
    width, share = int(rng.choice([15, 40, 100])), rng.choice([0.3, 1.0])
    windows: list[object] = [None] * len(instance)
    for route in plan.visits:
        setting_out = _DEPOT_OPENS + rng.choice([0, 0, 40])
        for visit in route:
            if visit.stop not in instance.terminals and rng.random() < share:
                opens, closes = setting_out + visit.start + rng.integers(width, size=2) * [-1, 1]
                later = [(closes + width, closes + 2 * width)] if rng.random() < 0.1 else []
                windows[visit.stop] = [(opens, closes), *later]
    for stop in instance.terminals:
        if stop == 0 or rng.random() < 0.5:
            windows[stop] = (_DEPOT_OPENS, _DEPOT_OPENS + plan.finish + 40 if rng.random() < 0.5 else None)
    return windows


def _limited(rng: np.random.Generator, instance: Instance, plan: Schedule, names: list[str]) -> Instance:
    """With capacities and the named limits: in a fleet table each salesman's own, and otherwise the same for all."""
    needs: dict[str, Any] = {
        "shift": plan.working_times,
        "max_distance": plan.lengths,
        "max_stops": [sum(visit.stop not in instance.terminals for visit in route) for route in plan.visits],
        "close": [route[-1].departure for route in plan.visits],
    }
    slack = rng.choice([0.65, 0.8, 0.9, 1.0, 1.2])

    def limits(salesmen: list[int]) -> dict[str, Any]:
        chosen: dict[str, Any] = {name: max(1, round(slack * max(needs[name][k] for k in salesmen))) for name in names}
        if "close" in chosen:  # a time of day, which is not to be scaled
            chosen["close"] = max(needs["close"][k] for k in salesmen) + rng.integers(20)
        if units := instance.loads.units:
            peaks = np.max([load for k in salesmen for load in plan.loads[k]], axis=0)
            chosen["capacity"] = {unit: max(1, round(slack * peak)) for unit, peak in zip(units, peaks, strict=True)}
        return chosen

    everyone = limits(list(range(instance.salesmen)))
    if not instance.fleet:
        return instance.replace(**{name: limit for name, limit in everyone.items() if name != "close"})
    are_alike = rng.random() < 0.3
    rows = [row._replace(**everyone if are_alike else limits([k])) for k, row in enumerate(instance.fleet)]
    if "close" in names:
        rows = [row._replace(open=route[0].start) for row, route in zip(rows, plan.visits, strict=True)]
    return instance.replace(fleet=rows)
