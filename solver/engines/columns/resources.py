"""The rules of a route as resources, for paths from its start and for paths back from its end (after Irnich 2008).

Along an arc, every resource becomes `max(itself + use, partner + floor)`, where the partner is another resource or 0.
That never decreases in either, so a path that has less of each can go wherever the other can.

Tables are [from, to], and node 0 is both the start and the end. A customer's load counts half on the arc into it and
half on the arc out, so that two paths which meet there simply add up.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.engines.columns.routes import RouteArray
from solver.engines.common.capacity_cuts import pickups
from solver.model.arrays import Bools, Floats
from solver.model.clock import GRACE, Window
from solver.model.kinds import SalesmanKind
from solver.model.loads import with_tolerance
from solver.model.problem import Problem

_SLACK = 1 + 1e-12  # so that summing in another order than the checker's forbids no route
_LATE = GRACE + 1e-9
_NEVER = 1e18  # a minute; labels hold only finite values


class PathResource(NamedTuple):
    """One resource in one direction."""

    use: Floats
    limit: Floats | float  # by node
    first: float = 0.0  # at node 0
    floor: Floats | float = -math.inf
    partner: int = -1  # its place in the rule
    gaps: Floats | None = None  # [node, gap, 2]: a value inside a gap rises to its end

    @property
    def least(self) -> Floats:
        """By node: no path arrives with less. A floor without a partner depends on the node alone."""
        return np.full(len(self.use), self.first).clip(min=self.floor if self.partner < 0 else -math.inf)


@dataclass(frozen=True, eq=False)
class RouteRule:
    """The resources of one rule. Two paths may be joined if, for each of `joins`, their values add up to `total`."""

    forward: list[PathResource]
    backward: list[PathResource]
    joins: list[tuple[int, int]]  # the first is (0, 0)
    total: float
    room: float  # how much of the first resource a customer can choose from
    loads: Floats | None = None  # by node, if the rule only limits their sum
    is_clock: bool = False

    def excess(self, routes: RouteArray) -> Floats:
        """By how much of `total` each route breaks it; 0 if it does not. Only for a rule that is not the clock."""
        if self.loads is not None:
            over: Floats = (self.loads[routes.stops].sum(axis=1) - self.total).clip(min=0)
            return over / (self.total or 1.0)
        _, tails, heads = routes.arcs
        size, partners = len(self.forward[0].use), [each.partner for each in self.forward]
        uses = np.array([each.use[tails, heads] for each in self.forward])
        floors = np.array([np.broadcast_to(each.floor, (size, size))[tails, heads] for each in self.forward])
        limits = np.array([np.broadcast_to(each.limit, size)[heads] for each in self.forward])
        values = np.outer([*(each.first for each in self.forward), 0.0], np.ones(len(routes)))  # last: for no partner
        over = np.zeros(len(routes))
        for place, is_driven in enumerate((tails + heads > 0).T):
            values[:-1] = np.maximum(values[:-1] + uses[..., place], values[partners] + floors[..., place])
            np.maximum(over, (values[:-1] - limits[..., place]).max(axis=0), out=over, where=is_driven)
        return over / (self.total or 1.0)


def arc_table(between: Floats, from_start: Floats, to_end: Floats) -> Floats:
    """A table over a problem's nodes, with the end folded into node 0."""
    table = between[:-1, :-1].copy()
    table[0], table[:, 0] = from_start[:-1], to_end[:-1]
    return table


def route_rules(problem: Problem, kind: SalesmanKind, km: Floats, usable: Bools) -> list[RouteRule]:
    """Those that can bind. They allow every valid route, and a few more under traffic or precedence."""
    rules, size = [*_time_rules(problem, kind, usable), *_load_rules(problem, kind)], len(km)
    if kind.rules.max_distance < math.inf:
        rules.append(_additive(np.where(usable, km, 0.0), with_tolerance(kind.rules.max_distance)))
    if kind.rules.max_stops < size - 1:
        rules.append(stop_limit(size, kind.rules.max_stops))
    return rules


def stop_limit(size: int, stops: float) -> RouteRule:
    return _summed((np.arange(size) > 0).astype(np.float64), stops)


def _additive(use: Floats, total: float, ahead: Floats | float = 0.0) -> RouteRule:
    total *= _SLACK
    return RouteRule([PathResource(use, total - ahead)], [PathResource(use.T, total - ahead)], [(0, 0)], total, total)


def _summed(amounts: Floats, total: float) -> RouteRule:
    return replace(_additive((amounts[:, None] + amounts) / 2, total, amounts / 2), loads=amounts)


def _load_rules(problem: Problem, kind: SalesmanKind) -> list[RouteRule]:
    rules = []
    measures = zip(problem.load_from_start[:-1].T, pickups(problem)[:-1].T, kind.rules.capacity, strict=True)
    for demand, pickup, capacity in measures:
        limit = with_tolerance(capacity)
        if np.maximum(demand, pickup).sum() <= limit:
            continue
        if demand.any() and pickup.any():
            rules.append(_peak_load(demand, pickup, limit))
        else:
            rules.append(_summed(demand + pickup, limit))
    return rules


def _peak_load(demand: Floats, pickup: Floats, capacity: float) -> RouteRule:
    """The demands, the pickups, and the most that a path's own customers put on board on any of its arcs."""
    unloaded, loaded = _summed(demand, capacity), _summed(pickup, capacity)
    sums, total = [*unloaded.forward, *loaded.forward], unloaded.total
    forward = PathResource(sums[0].use, total, floor=(pickup[:, None] + demand) / 2, partner=1)
    backward = PathResource(sums[1].use, total, floor=(demand[:, None] + pickup) / 2, partner=0)
    return RouteRule([*sums, forward], [*sums, backward], [(0, 0), (2, 0), (1, 2)], total, total)


def _time_rules(problem: Problem, kind: SalesmanKind, usable: Bools) -> list[RouteRule]:
    """Time is the start of service, and at the end the finish. Backwards it is the latest such minute, negated."""
    minutes = arc_table(problem.minutes, kind.minutes_from_start, kind.minutes_to_end) / max(problem.clock.paces)
    use = np.where(usable, minutes, 0.0) + np.append(kind.start_service, problem.service[1:-1])[:, None]
    use[:, 0] += kind.end_service
    finishes = finish_windows(kind)
    ahead = [[(a, b + _LATE) for a, b in windows] for windows in (finishes, *problem.windows[1:-1])]
    starts = [(a, b + _LATE) for a, b in kind.start_windows]
    back = [[(-b, -a) for a, b in reversed(windows)] for windows in (starts, *ahead[1:])]

    rules = []
    if any(windows[-1][1] < math.inf for windows in ahead):
        last_opening = max(windows[-1][0] for windows in (starts, *ahead))
        horizon = min(ahead[0][-1][1], (last_opening + use.max(axis=0).sum()) * _SLACK + 1)
        forward, backward = _clock(use, ahead, starts[0][0]), _clock(use.T, back, -horizon)
        widths = np.minimum(forward.limit, horizon) - np.maximum(forward.floor, forward.first)
        rules.append(RouteRule([forward], [backward], [(0, 0)], 0.0, float(np.median(widths[1:])), is_clock=True))
    if (shift := kind.rules.shift + 2 * _LATE) < math.inf:
        latest = min(starts[-1][1], _NEVER)
        both = _working_time(use, ahead, -latest, shift), _working_time(use.T, back, ahead[0][0][0], shift)
        rules.append(RouteRule(*both, [(0, 0), (1, 1)], shift, shift))
    return rules


def finish_windows(kind: SalesmanKind) -> list[Window]:
    """When a route may finish; empty if it never can."""
    close, service = kind.rules.close, kind.end_service
    return [Window(a + service, min(b + service, close)) for a, b in kind.end_windows if a + service <= close + _LATE]


def _clock(use: Floats, windows: list[list[tuple[float, float]]], first: float) -> PathResource:
    gaps = np.zeros((len(windows), max(map(len, windows)) - 1, 2))
    for node, own in enumerate(windows):
        gaps[node, : len(own) - 1] = np.ravel(own)[1:-1].reshape(-1, 2)
    opens, closes = _spans(windows)
    return PathResource(use, closes, first, opens, gaps=gaps)


def _working_time(
    use: Floats, windows: list[list[tuple[float, float]]], latest: float, shift: float
) -> list[PathResource]:
    """The least working time of a path, and its latest start, negated. Several windows count as one that spans them."""
    opens, closes = _spans(windows)
    return [
        PathResource(use, shift, floor=opens, partner=1),
        PathResource(np.zeros_like(use), math.inf, latest, use - closes, partner=0),
    ]


def _spans(windows: list[list[tuple[float, float]]]) -> tuple[Floats, Floats]:
    return np.array([own[0][0] for own in windows]), np.array([own[-1][1] for own in windows])
