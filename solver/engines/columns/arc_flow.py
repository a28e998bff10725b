"""The master's first cuts and duals, from the linear program over single arcs with capacity cuts.

Under its duals no route has a negative reduced cost, so the first exact pricing gives at least its bound. A master that
starts from a few routes takes hundreds of rounds to get as far. No bound depends on this module.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from highspy import HighsModelStatus

from solver.engines.columns.master import ITERATIONS_A_PIECE, TYPICAL_VALUE, ZERO
from solver.engines.columns.pricing import Pieces, cheapest_arcs
from solver.engines.columns.question import RoutingQuestion
from solver.engines.columns.rows import ArcRow
from solver.engines.columns.separation import capacity_rows
from solver.engines.common.highs import add_columns, add_empty_rows, add_rows, check, new_highs
from solver.model.arrays import Bools, Floats

_PRICING_ROUNDS = 4
_MAX_PIECES = 100  # of one solve
_SLACK = 0.1  # from which a cut is dropped


class FirstDuals(NamedTuple):
    rows: tuple[ArcRow, ...]
    duals: Floats  # in the master's order; none if the program has no solution


def first_duals(question: RoutingQuestion) -> Pieces[FirstDuals]:
    """The last rounds add arcs alone, since one that is left out at a negative reduced cost spoils the duals."""
    program, params = _ArcProgram(question), question.params
    found = FirstDuals(tuple(question.rows), np.zeros(0))
    cutting_rounds = min(params.first_rounds, params.first_pairs // question.size**2)
    program.add_rows(question.rows)
    program.add_arcs(cheapest_arcs(program.costs, params.first_arcs) < np.inf)
    for number in range(cutting_rounds + _PRICING_ROUNDS):
        if not (solution := (yield from program.solve())):
            break
        found = program.master_duals(solution)
        arcs = cheapest_arcs(program.reduced_costs(solution), params.first_arcs) < -ZERO
        cuts = capacity_rows(question, solution.flow) if number < cutting_rounds else []
        if not cuts and not arcs.any():
            break
        program.drop_slack_cuts(solution)
        program.add_rows(cuts)
        program.add_arcs(arcs)
    return found


class _ArcSolution(NamedTuple):
    flow: Floats  # [from, to]
    leaving: Floats  # the duals, by node
    entering: Floats
    at_rows: Floats


class _ArcProgram:
    """All kinds of salesmen share the shortest arcs, and a loop skips its customer.

    Its rows leave each node, enter each customer, and then are those of the master on arcs.
    """

    def __init__(self, question: RoutingQuestion) -> None:
        self._question, self._highs, size = question, new_highs(), question.size
        self._highs.setOptionValue("simplex_iteration_limit", ITERATIONS_A_PIECE)
        self._scale, self._degree_rows = TYPICAL_VALUE / (question.cutoff or 1.0), 2 * size - 1
        km = np.where(question.usable, question.km, np.inf).min(axis=0)
        np.fill_diagonal(km, np.append(np.inf, question.penalties.clip(max=question.cutoff)))
        self.costs: Floats = km * self._scale
        self._rows: list[ArcRow] = []
        self._tails = self._heads = np.zeros(0, np.int64)
        lower, upper = np.ones((2, self._degree_rows))
        lower[0], upper[0] = question.fewest.sum(), question.most.sum()
        add_empty_rows(self._highs, lower, upper)
        self.add_arcs(np.diag(km.diagonal() < np.inf))

    def add_arcs(self, arcs: Bools) -> None:
        is_new = arcs.copy()
        is_new[self._tails, self._heads] = False
        (tails, heads), nodes = np.nonzero(is_new), np.arange(len(arcs))
        degrees = tails == nodes[:, None], heads == nodes[1:, None]
        entries = np.vstack([*degrees, *(row.weights[tails, heads] * (tails != heads) for row in self._rows)])
        add_columns(self._highs, self.costs[tails, heads], entries.T)
        self._tails, self._heads = np.append(self._tails, tails), np.append(self._heads, heads)

    def add_rows(self, rows: Sequence[ArcRow]) -> None:
        if rows:
            entries = np.array([row.weights[self._tails, self._heads] for row in rows]) * (self._tails != self._heads)
            add_rows(self._highs, np.array([row.lower for row in rows]), entries)
            self._rows += rows

    def drop_slack_cuts(self, solution: _ArcSolution) -> None:
        is_slack = [row.is_cut and (row.weights * solution.flow).sum() > row.lower + _SLACK for row in self._rows]
        dropped = np.flatnonzero(is_slack).astype(np.int32) + self._degree_rows
        check(self._highs.deleteRows(len(dropped), dropped))
        self._rows = [row for row, is_dropped in zip(self._rows, is_slack, strict=True) if not is_dropped]

    def solve(self) -> Pieces[_ArcSolution | None]:
        for _ in range(_MAX_PIECES):
            self._highs.run()
            yield None
            if (status := self._highs.getModelStatus()) != HighsModelStatus.kIterationLimit:
                break
        found, flow = self._highs.getSolution(), np.zeros(self.costs.shape)
        if status != HighsModelStatus.kOptimal or not np.isfinite(found.row_dual).all():
            return None
        flow[self._tails, self._heads] = np.array(found.col_value) * (self._tails != self._heads)
        leaving, entering, at_rows = np.split(np.array(found.row_dual), [len(flow), self._degree_rows])
        return _ArcSolution(flow, leaving, np.append(0.0, entering), at_rows)

    def reduced_costs(self, solution: _ArcSolution) -> Floats:
        reduced: Floats = self.costs - solution.leaving[:, None] - solution.entering
        for k in np.flatnonzero(solution.at_rows):
            reduced -= solution.at_rows[k] * self._rows[k].weights
        np.fill_diagonal(reduced, np.inf)
        return reduced

    def master_duals(self, solution: _ArcSolution) -> FirstDuals:
        """Without the cuts that have none."""
        kept = [k for k, row in enumerate(self._rows) if solution.at_rows[k] > 0 or not row.is_cut]
        at_kinds = np.full(len(self._question.most), solution.leaving[0])
        duals = np.concatenate([(solution.leaving + solution.entering)[1:], at_kinds, solution.at_rows[kept]])
        return FirstDuals(tuple(self._rows[k] for k in kept), duals / self._scale)
