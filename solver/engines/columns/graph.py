"""The graph in which one kind of salesman's routes are priced, with its resources as arrays for the kernels."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solver.engines.columns.resources import (
    PathResource,
    RouteRule,
    arc_table,
    finish_windows,
    route_rules,
    stop_limit,
)
from solver.model.arrays import Bools, Floats, Ints, is_symmetric
from solver.model.kinds import SalesmanKind
from solver.model.problem import Problem

_NEGLIGIBLE_USE = 1e-4  # of a resource's range


class Direction(NamedTuple):
    """All resources of the paths that grow from one end. The first is the main one, in whose order they grow."""

    use: Floats  # [head, tail, resource]
    floor: Floats
    partner: Ints  # -1 for none
    least: Floats  # [node, resource]: no label has less
    limit: Floats
    first: Floats
    gaps: Floats  # [node, gap, 2], of the resource `gapped`
    gapped: int
    joins: Ints  # [join, 2]: a resource of this direction, and one of the other
    totals: Floats  # by join


class RouteGraph:
    """Node 0 is the start and the end.

    All rules but the tightest and the windows may start dormant; see `dormant_rules`.
    """

    def __init__(self, problem: Problem, kind: SalesmanKind, *, dormant_rules: bool) -> None:
        self.kind = kind
        self.km = arc_table(problem.km, kind.km_from_start, kind.km_to_end)
        may_serve = np.append(True, kind.may_serve[1:-1])
        self.usable: Bools = (self.km < np.inf) & may_serve & may_serve[:, None]
        for before, after in problem.pairs:
            self.usable[[after, 0, before], [before, after, 0]] = False
        rules = []
        if kind.start_windows and finish_windows(kind):
            rules = route_rules(problem, kind, self.km, self.usable)
        else:
            self.usable[:] = False
        for rule in rules:
            self.usable &= _fits(rule.forward[0]) & _fits(rule.backward[0]).T
        rules.sort(key=self._stops_allowed)
        ends_cycles = next(filter(self._ends_cycles, rules), None)
        if ends_cycles is None:
            rules.append(ends_cycles := stop_limit(len(self.km), len(self.km) - 1))
        self.dormant = [rule for rule in rules[1:] if dormant_rules and rule is not ends_cycles and not rule.is_clock]
        self.woken: list[RouteRule] = []
        self._awake = [rule for rule in rules if rule not in self.dormant]
        has_sides = bool(problem.pairs) or any(np.ndim(rule.forward[-1].floor) for rule in rules)
        self.is_symmetric = not has_sides and is_symmetric(self.km)
        self.forward, self.backward = _directions(self._awake)

    @property
    def resources(self) -> int:
        return len(self.forward.first)

    def wake(self, rule: RouteRule) -> None:
        """Bring a dormant rule into the pricing."""
        self.dormant.remove(rule)
        self.woken.append(rule)
        self.forward, self.backward = _directions(self._awake + self.woken)

    def _stops_allowed(self, rule: RouteRule) -> float:
        """Roughly; the tightest rule becomes the main one."""
        use = np.sort(np.where(self.usable, rule.forward[0].use, np.inf)[:, 1:], axis=0)
        near = use[len(use) // 8] if rule.loads is None else rule.loads[1:]
        typical = near[near < np.inf].sum() / len(near)
        return rule.room / typical if typical > 0 else math.inf

    def _ends_cycles(self, rule: RouteRule) -> bool:
        """Whether every cycle uses some of the rule's first resource. Otherwise a path could go round for ever."""
        span = rule.total - rule.forward[0].first - rule.backward[0].first
        is_free = (self.usable & (rule.forward[0].use <= _NEGLIGIBLE_USE * span))[1:, 1:]
        while not (is_passed := is_free.any(axis=0) & is_free.any(axis=1)).all():
            is_free = is_free[is_passed][:, is_passed]
        return not len(is_free)


def _fits(resource: PathResource) -> Bools:
    """[from, to]: whether the arc can be taken within the limit at all."""
    least = resource.least
    least[0] = resource.first
    fits: Bools = least[:, None] + resource.use <= resource.limit
    return fits


def _directions(rules: list[RouteRule]) -> tuple[Direction, Direction]:
    offsets = np.cumsum([0, *(len(rule.forward) for rule in rules)])[:-1]
    joins = np.concatenate([np.array(rule.joins) + offset for rule, offset in zip(rules, offsets, strict=True)])
    totals = np.array([rule.total for rule in rules for _ in rule.joins], dtype=np.float64)

    def direction(by_rule: list[list[PathResource]], joins: Ints) -> Direction:
        resources = [each for own in by_rule for each in own]
        partners = [
            each.partner + offset * (each.partner >= 0)
            for own, offset in zip(by_rule, offsets, strict=True)
            for each in own
        ]
        size = len(resources[0].use)
        gapped = [(each.gaps, k) for k, each in enumerate(resources) if each.gaps is not None]
        return Direction(
            np.stack([each.use.T for each in resources], axis=2).copy(),
            np.stack([np.broadcast_to(each.floor, (size, size)).T for each in resources], axis=2).copy(),
            np.array(partners, dtype=np.int64),
            np.stack([each.least for each in resources], axis=1),
            np.stack([np.full(size, each.limit, dtype=np.float64) for each in resources], axis=1),
            np.array([each.first for each in resources], dtype=np.float64),
            *(gapped[0] if gapped else (np.zeros((size, 0, 2)), 0)),
            np.ascontiguousarray(joins, dtype=np.int64),
            totals,
        )

    return direction([rule.forward for rule in rules], joins), direction([r.backward for r in rules], joins[:, ::-1])
