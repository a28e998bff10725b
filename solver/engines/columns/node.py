"""The work at one node: rounds of column generation, fixing, enumeration and cuts, and then its children."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.engines.columns import separation
from solver.engines.columns.branching import choose_disjunction
from solver.engines.columns.column_generation import OPEN_BOX, ColumnGeneration, LagrangianBound, is_integral
from solver.engines.columns.dormant_rules import wake_rules
from solver.engines.columns.master import Master, MasterSolution
from solver.engines.columns.pricing import Pieces, TooManyLabelsError
from solver.engines.columns.route_sets import ReductionLimits, RouteSet
from solver.engines.columns.routes import RouteArray
from solver.engines.columns.rows import ALL_KINDS, ArcRow, Row, SubsetRow
from solver.model.arrays import Floats


class InvalidRouteError(Exception):
    """The pricing allows a route that the checker refuses, so enumeration may have dropped a valid one for it."""


@dataclass
class PricedNode:
    """A part of the solutions, with the parent's master to start from."""

    bound: float
    routes: RouteSet
    rows: tuple[Row, ...]
    columns: RouteArray
    centre: Floats
    basis: Any = None
    decision: ArcRow | None = None  # what sets it apart from its parent; the root has none
    fixed_at: float = math.inf  # the gap at which arcs were last fixed
    enumerated_at: float = math.inf  # and at which enumeration last failed


class NodeSolver:
    """`generation` raises the node's bound as it goes."""

    def __init__(self, node: PricedNode, generation: ColumnGeneration, enumeration_bytes: float) -> None:
        self._node, self._generation = node, generation
        self._question, self._params = generation.question, generation.question.params
        self._enumeration_bytes = enumeration_bytes  # 0 if routes must not be enumerated
        self._master = Master(self._question, node.rows, node.columns, node.centre, node.basis)
        self._may_add_subset_rows = True
        if decision := node.decision:
            self._master.add_rows([decision])
            if decision.lower == 0:
                is_kind = (np.arange(len(self._question.most)) == decision.kind) | (decision.kind == ALL_KINDS)
                node.routes = node.routes.without((decision.weights < 0) & is_kind[:, None, None])
            self._drop_forbidden_columns()

    def solve(self) -> Pieces[list[PricedNode] | None]:
        """The children; none if the node is discarded. None if it can be neither discarded nor split."""
        node, question, params = self._node, self._question, self._params
        poor_rounds, value, retries = 0, -math.inf, 2
        allowed = params.node_poor_rounds if node.decision else params.root_poor_rounds
        while True:
            try:
                solution, bound = yield from self._generation.run(self._master, node.routes)
            except TooManyLabelsError as error:
                if self._forbid_cycles(error.endless, question.size) or self._drop_subset_rows():
                    continue
                return None
            if node.bound >= question.cutoff or question.is_answered:
                return []
            if self._master.is_badly_scaled:
                self._master = Master(question, self._master.table.rows, self._master.routes, self._master.centre)
                continue
            is_poor = solution.value - value < params.min_gain * (question.cutoff - value) and value > -math.inf
            value, poor_rounds = solution.value, poor_rounds + is_poor
            self._master.drop_slack_cuts()
            has_woken = wake_rules(self._master, solution, 0.0 if is_integral(solution) else params.min_excess)
            if has_woken or (bound and (yield from self._reduce(bound))):
                poor_rounds = 0
                continue
            has_grown = self._is_pricing_quick and self._forbid_cycles(solution.routes, params.max_ng_size)
            has_cuts = poor_rounds < allowed and self._add_cuts(solution, is_poor=is_poor)
            if has_grown or has_cuts:
                continue
            if wake_rules(self._master, solution, 0.0) or self._cut_off_invalid_routes(solution):
                continue
            if children := (yield from self._children()):
                return children
            # With nothing to branch on, the master has a cycle, or has just moved to an integral solution.
            if not self._forbid_cycles(solution.routes, question.size) and (retries := retries - 1) < 0:
                return None

    @property
    def _is_pricing_quick(self) -> bool:
        return self._generation.efforts.exact_work < self._params.max_cutting_work

    def _add_cuts(self, solution: MasterSolution, *, is_poor: bool) -> bool:
        """Say whether there are any. Subset rows slow the labelling, so they wait until capacity cuts tail off."""
        question, is_enumerated = self._question, self._node.routes.pool is not None
        flow = solution.routes.flow(solution.values, question.km.shape).sum(axis=0)
        cuts: list[Row] = [*separation.capacity_rows(question, flow)]
        has_room = sum(isinstance(row, SubsetRow) for row in self._master.table.rows) < self._params.max_subset_rows
        is_their_turn = is_enumerated or ((len(cuts) <= 2 or is_poor) and self._is_pricing_quick)
        if self._may_add_subset_rows and has_room and is_their_turn:
            cuts += separation.subset_rows(question, solution, full_memory=is_enumerated)
        self._master.add_rows(cuts)
        question.search.count("cuts", len(cuts))
        return bool(cuts)

    def _forbid_cycles(self, routes: RouteArray, max_ng_size: int) -> bool:
        """Say whether the routes had any that could be forbidden."""
        if has_grown := self._question.ng_sets.forbid_cycles(routes, max_ng_size):
            self._drop_forbidden_columns()
        return has_grown

    def _cut_off_invalid_routes(self, solution: MasterSolution) -> bool:
        rows = separation.invalid_route_rows(self._question, solution) if is_integral(solution) else []
        if rows and (self._enumeration_bytes or self._question.is_symmetric):
            raise InvalidRouteError
        self._master.add_rows(rows)
        return bool(rows)

    def _reduce(self, bound: LagrangianBound) -> Pieces[bool]:
        """Fix by reduced cost if the gap has shrunk enough, and say whether the routes have just been enumerated."""
        node, question, params = self._node, self._question, self._params
        gap, was_enumerated = question.cutoff - bound.value, node.routes.pool is not None
        if not was_enumerated and gap > min(params.refixing_share * node.fixed_at, params.max_fixing_gap * bound.value):
            return False
        may_enumerate = self._enumeration_bytes and gap < params.reenumeration_share * node.enumerated_at
        work = int(params.fixing_work * max(self._generation.efforts.exact_work, params.min_master_work))
        limits = ReductionLimits(work, params.enumerated_labels if may_enumerate else 0, self._enumeration_bytes)
        node.fixed_at, node.enumerated_at = gap, gap if may_enumerate else node.enumerated_at
        rows = self._master.table.rows
        with suppress(TooManyLabelsError):
            node.routes = yield from node.routes.reduced(bound.prices, bound.route_limits(question), rows, limits)
        if was_enumerated or node.routes.pool is None:
            self._drop_forbidden_columns()
            return False
        question.search.count("enumerated routes", len(node.routes.pool))
        everything = np.arange(question.size) > 0
        rows = tuple(replace(row, memory=everything) if isinstance(row, SubsetRow) else row for row in rows)
        columns = self._master.routes[node.routes.allows(self._master.routes)]
        self._master = Master(question, rows, columns, self._master.centre)
        return True

    def _drop_forbidden_columns(self) -> None:
        self._master.keep_routes(self._node.routes.allows(self._master.routes))

    def _drop_subset_rows(self) -> bool:
        """They have made the pricing too hard. False if there are none."""
        rows = {k for k, row in enumerate(self._master.table.rows) if isinstance(row, SubsetRow)}
        self._master.drop_rows(rows)
        self._may_add_subset_rows = False
        return bool(rows)

    def _children(self) -> Pieces[list[PricedNode]]:
        master = self._master
        master.set_box(OPEN_BOX)
        yield from master.solve()
        master.thin(self._params.kept_columns)
        solution = yield from master.solve()
        parent = replace(
            self._node, rows=master.table.rows, columns=master.routes, centre=master.centre, basis=master.basis
        )
        return [replace(parent, decision=row) for row in (yield from choose_disjunction(master, solution)) or ()]
