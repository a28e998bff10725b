"""The master's first cuts and duals, from the linear program over single arcs with capacity cuts.

Under its duals no route has a negative reduced cost, so the first exact pricing gives at least its bound. A master that
starts from a few routes takes hundreds of rounds to get as far. No bound depends on this module.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from highspy import HighsModelStatus

from solver.engines.columns.master import ITERATIONS_A_PIECE, TYPICAL_VALUE, ZERO
from solver.engines.columns.pricing import Pieces, cheapest_arcs
from solver.engines.columns.question import RoutingQuestion
from solver.engines.columns.rows import ArcRow
from solver.engines.columns.separation import capacity_rows
from solver.engines.common.highs import check, new_highs, sparse_lines
from solver.model.arrays import Bools, Floats


class FirstDuals(NamedTuple):
    rows: tuple[ArcRow, ...]
    duals: Floats  # as in the master


def first_duals(question: RoutingQuestion) -> Pieces[FirstDuals]:
    program, params = _ArcProgram(question), question.params
    found = FirstDuals(tuple(question.rows), np.zeros(0))
    program.add_rows(question.rows)
    program.add_arcs(cheapest_arcs(program.costs, params.first_arcs) < np.inf)
    for rounds_left in reversed(range(params.first_rounds)):
        if not (yield from program.solve()):
            break
        found, arcs = program.duals(), program.reduced_costs() < -ZERO
        cuts = capacity_rows(question, program.flow()) if rounds_left > params.first_rounds // 8 else []
        if not cuts and not arcs.any():
            break
        program.drop_slack_cuts()
        program.add_rows(cuts)
        program.add_arcs(arcs)
    return found


class _ArcProgram:
    """All kinds of salesmen share the shortest arcs. A loop skips its customer; the one at node 0 idles a salesman.

    Its rows leave each node, enter each customer, and then are the cuts.
    """

    def __init__(self, question: RoutingQuestion) -> None:
        self._question, self._highs, size = question, new_highs(), question.size
        self._scale, self._first_cut = TYPICAL_VALUE / (question.cutoff or 1.0), 2 * size - 1
        km = np.where(question.usable, question.km, np.inf).min(axis=0)
        np.fill_diagonal(km, np.append(np.inf, question.penalties.clip(max=question.cutoff)))
        self.costs: Floats = km * self._scale
        self._rows: list[ArcRow] = []
        self._tails = self._heads = np.zeros(0, np.int64)
        lower, upper = np.ones((2, self._first_cut))
        lower[0], upper[0] = question.fewest.sum(), question.most.sum()
        check(self._highs.addRows(len(lower), lower, upper, *sparse_lines(np.zeros((len(lower), 0)))))
        self.add_arcs(np.diag(km.diagonal() < np.inf))

    def add_arcs(self, arcs: Bools) -> None:
        arcs[self._tails, self._heads] = False
        (tails, heads), nodes = np.nonzero(arcs), np.arange(len(arcs))
        degrees = tails == nodes[:, None], heads == nodes[1:, None]
        entries = np.vstack([*degrees, *(row.weights[tails, heads] * (tails != heads) for row in self._rows)])
        bounds = np.zeros(len(tails)), np.full(len(tails), math.inf)
        check(self._highs.addCols(len(tails), self.costs[tails, heads], *bounds, *sparse_lines(entries.T)))
        self._tails, self._heads = np.append(self._tails, tails), np.append(self._heads, heads)

    def add_rows(self, rows: Sequence[ArcRow]) -> None:
        if rows:
            entries = np.array([row.weights[self._tails, self._heads] for row in rows]) * (self._tails != self._heads)
            sides = np.array([row.lower for row in rows]), np.full(len(rows), math.inf)
            check(self._highs.addRows(len(rows), *sides, *sparse_lines(entries)))
            self._rows += rows

    def drop_slack_cuts(self) -> None:
        slack = np.array(self._solution.row_value)[self._first_cut :] - [row.lower for row in self._rows]
        dropped = [k for k, row in enumerate(self._rows) if row.is_cut and slack[k] > 0.1]
        check(self._highs.deleteRows(len(dropped), np.array(dropped, np.int32) + self._first_cut))
        self._rows = [row for k, row in enumerate(self._rows) if k not in dropped]

    def solve(self) -> Pieces[bool]:
        self._highs.setOptionValue("simplex_iteration_limit", ITERATIONS_A_PIECE)
        for _ in range(100):
            self._highs.run()
            yield None
            if self._highs.getModelStatus() != HighsModelStatus.kIterationLimit:
                break
        self._solution = self._highs.getSolution()
        self._duals = np.array(self._solution.row_dual)
        return bool(self._highs.getModelStatus() == HighsModelStatus.kOptimal)

    def flow(self) -> Floats:
        flow = np.zeros(self.costs.shape)
        flow[self._tails, self._heads] = np.array(self._solution.col_value) * (self._tails != self._heads)
        return flow

    def reduced_costs(self) -> Floats:
        leaving, entering, at_rows = np.split(self._duals, [len(self.costs), self._first_cut])
        reduced: Floats = self.costs - leaving[:, None] - np.append(0.0, entering)
        for row, dual in zip(self._rows, at_rows, strict=True):
            if dual:
                reduced -= dual * row.weights
        np.fill_diagonal(reduced, 0.0)
        return reduced

    def duals(self) -> FirstDuals:
        """Without the cuts that have none."""
        leaving, entering, at_rows = np.split(self._duals / self._scale, [len(self.costs), self._first_cut])
        kept = [k for k, row in enumerate(self._rows) if at_rows[k] > 0 or not row.is_cut]
        at_kinds = np.full(len(self._question.most), leaving[0])
        rows = tuple(self._rows[k] for k in kept)
        return FirstDuals(rows, np.concatenate([leaving[1:] + entering, at_kinds, at_rows[kept]]))
