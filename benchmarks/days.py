"""Random working days, with the rules that the public benchmark sets lack."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

import solver
from solver.model.clock import Window
from solver.model.schedule import schedule

RUSH_HOURS = ((480, 570, 40), (960, 1080, 40))  # 08:00–09:30 and 16:00–18:00, at 40 km/h

_SIDE = 40.0  # km
_DEPOT_OPENS = 480.0
_SERVICE = 5.0  # minutes


@dataclass(frozen=True)
class Day:
    """A kind of day. Its stops lie in a square of 40 km, and its windows around some routes, so that routes exist.

    If they are `scattered`, each window lies around a random time of day instead, and there may be no routes.
    """

    stops: int
    share: float = 1 / 3  # of the customers, who have a window
    width: float = 120.0  # minutes
    windows_per_stop: int = 1
    scattered: bool = False
    traffic: bool = False
    salesmen: int = 1
    pairs: int = 0
    one_way: bool = False
    objective: str = "distance"

    def instance(self, seed: int) -> solver.Instance:
        rng = np.random.default_rng(seed)
        day = solver.Instance(
            coordinates=rng.uniform(0, _SIDE, (self.stops, 2)),
            default_service=_SERVICE,
            windows=[Window(_DEPOT_OPENS)] + [None] * (self.stops - 1),
            traffic=RUSH_HOURS if self.traffic else None,
            salesmen=self.salesmen,
        )
        if self.one_way:
            day = day.replace(distances=day.distances * rng.uniform(1.0, 1.4, day.distances.shape))
        orders = [part.tolist() for part in np.array_split(_rough_tour(day, rng), self.salesmen)]
        windows: list[object] = list(day.windows)
        for route in schedule(day, [[0, *order, 0] for order in orders]).visits:
            for visit in route[1:-1]:
                if rng.random() < self.share:
                    minute = rng.uniform(_DEPOT_OPENS, 1000) + self.width / 2 if self.scattered else visit.start
                    windows[visit.stop] = self._windows_around(minute, rng)
        pairs = []
        for k in range(self.pairs):
            order = orders[k % self.salesmen]
            first, second = sorted(rng.choice(len(order), 2, replace=False))
            pairs.append((order[first], order[second]))
        return day.replace(windows=windows, precedence=pairs)

    def _windows_around(self, minute: float, rng: np.random.Generator) -> list[Window]:
        """One holds the minute, and any others lie three widths apart."""
        first = np.ceil(minute - rng.uniform(1, self.width)) - 3 * self.width * rng.integers(self.windows_per_stop)
        opens = first + 3 * self.width * np.arange(self.windows_per_stop)
        return [Window(max(0.0, each), each + self.width) for each in opens.tolist() if each + self.width > 0]


def _rough_tour(day: solver.Instance, rng: np.random.Generator) -> list[int]:
    """Nearest neighbour on distances that are each stretched by up to three times."""
    km = day.distances * rng.uniform(1, 3, day.distances.shape)
    tour = [0]
    for _ in day.customers:
        km[:, tour[-1]] = np.inf
        tour.append(int(km[tour[-1]].argmin()))
    return tour[1:]


@dataclass(frozen=True)
class VanDay:
    """Vans of about 15 orders on one-way roads, with one to spare. A third of the stops have a window of two hours."""

    stops: int
    objective: str = "distance"

    def instance(self, seed: int) -> solver.Instance:
        rng, size = np.random.default_rng([self.stops, seed]), self.stops
        points, demand = rng.uniform(0, 50, (size, 2)), np.append(0, rng.integers(1, 10, size - 1))
        windows, needed = [(_DEPOT_OPENS, _DEPOT_OPENS + 540)] * size, size // 15
        for stop in rng.choice(np.arange(1, size), size // 3, replace=False):
            opens = _DEPOT_OPENS + 60 * int(rng.integers(7))
            windows[stop] = (opens, opens + 120)
        return solver.Instance(
            (np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(1.1, 1.3, (size, size))).round(1),
            service=np.append(0, rng.choice([5, 10, 15], size - 1)),
            windows=windows,
            demand=demand,
            capacity=round(1.15 * demand.sum() / needed),
            salesmen=needed + 1,
            at_most=True,
        )
