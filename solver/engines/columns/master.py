"""The restricted master: a set-partitioning linear program over some routes, and the Lagrangian bound of any duals.

HiGHS only proposes duals and values. No bound depends on their being optimal, or even feasible.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from highspy import HighsModelStatus

from solver.engines.columns.pricing import Pieces
from solver.engines.columns.question import RoutingQuestion
from solver.engines.columns.routes import NO_ROUTES, RouteArray
from solver.engines.columns.rows import Row, RowTable, SubsetPrices
from solver.engines.common.highs import SimplexError, add_columns, add_empty_rows, add_rows, check, new_highs
from solver.model.arrays import Bools, Floats

TYPICAL_VALUE = 1e4  # of the objective, as HiGHS sees it; its tolerances are absolute
_MAX_COST = 1e12
ITERATIONS_A_PIECE, _MAX_PIECES = 500, 400
_FLOAT_ERROR = 1e-13  # relative to the sum of the duals, for each route
_WIDTHS_FOR_OTHER_ROWS = 20
ZERO = 1e-6


class MasterSolution(NamedTuple):
    """What HiGHS reports, unchecked."""

    value: float
    duals: Floats  # of the customers, the kinds, and then the other rows
    routes: RouteArray  # those in use
    values: Floats
    is_artificial: bool  # whether it needs an artificial variable


class Prices(NamedTuple):
    """The pricing problem of some duals. The rows that count the routes of each kind are not dualised."""

    costs: Floats  # [kind, from, to]; infinite for an arc that is not usable
    subsets: SubsetPrices
    below: Floats  # by kind: the reduced cost under which a route improves the master
    constant: float  # of the Lagrangian function, less what rounding may have added


class Master:
    """Its columns leave out a customer, serve one too often, make up for all other rows at once, and then are routes.

    Attributes:
        centre: Duals near which those of the next solution stay; see `set_box`.
    """

    def __init__(
        self, question: RoutingQuestion, rows: Sequence[Row], routes: RouteArray, centre: Floats, basis: Any = None
    ) -> None:
        self.question, self.routes, self.table = question, NO_ROUTES, RowTable([], question.size)
        self._highs, self._customers = new_highs(), question.size - 1
        self._fixed_rows, self._fixed_columns = self._customers + len(question.most), 2 * self._customers + 1
        self._highs.setOptionValue("simplex_strategy", 0)  # primal after new columns, dual after new rows
        cutoff = question.cutoff
        self._scale = TYPICAL_VALUE / cutoff if cutoff > 0 else 1.0
        self._is_artificial = np.ones(self._fixed_columns, np.bool_)
        self.centre = np.zeros(self._fixed_rows)
        self._reduced = np.zeros(0)  # by route, in the last solution
        ones = np.ones(self._customers)
        add_empty_rows(self._highs, np.append(ones, question.fewest), np.append(ones, question.most))
        alone = np.eye(self._customers, self._fixed_rows)
        entries = np.vstack([alone, -alone, np.append(0 * ones, question.fewest)])
        add_columns(self._highs, np.zeros(self._fixed_columns), entries)
        self.add_rows(rows)
        self.centre[: len(centre)] = centre
        self.add_routes(routes)
        if basis is not None:
            check(self._highs.setBasis(basis))

    @property
    def basis(self) -> Any:
        return self._highs.getBasis()

    @property
    def is_badly_scaled(self) -> bool:
        """Whether the cutoff has fallen so far that HiGHS's tolerances are too coarse."""
        return self.question.cutoff * self._scale < TYPICAL_VALUE / 10

    @property
    def tolerance(self) -> float:
        """A reduced cost must be below minus this to count as negative."""
        return 1e-6 / self._scale

    @property
    def mean_dual(self) -> float:
        """Of a customer, at the centre. It is never 0."""
        most = TYPICAL_VALUE / self._scale / self.question.size
        return float(np.clip(np.abs(self.centre[: self._customers]).mean(), 0.01 * most, most))

    def add_routes(self, routes: RouteArray, duals: Floats | None = None) -> int:
        """Add all the routes, or the distinct ones with a negative reduced cost under `duals`. Returns their number."""
        question = self.question
        if duals is not None:
            routes = routes[np.array(list({key: k for k, key in enumerate(routes.keys())}.values()), dtype=np.int64)]
        of_kind = routes.kinds[:, None] == np.arange(len(question.most))
        entries = np.hstack([routes.visits(question.size)[:, 1:], of_kind, self.table.coefficients(routes)])
        costs = routes.total(question.km)
        if duals is not None:
            improves = costs - np.einsum("ij,j", entries, duals) < -self.tolerance
            routes, entries, costs = routes[improves], entries[improves], costs[improves]
        if len(routes):
            add_columns(self._highs, np.minimum(costs * self._scale, _MAX_COST), entries)
            self.routes, self._reduced = self.routes + routes, np.append(self._reduced, np.zeros(len(routes)))
        return len(routes)

    def keep_routes(self, is_kept: Bools) -> None:
        if len(dropped := np.flatnonzero(~is_kept) + self._fixed_columns):
            check(self._highs.deleteCols(len(dropped), dropped.astype(np.int32)))
            self.routes, self._reduced = self.routes[is_kept], self._reduced[is_kept]

    def thin(self, count: int) -> None:
        """Keep about so many routes: those of least reduced cost in the last solution."""
        if len(self.routes) > count:
            self.keep_routes(self._reduced <= max(np.partition(self._reduced, count)[count], ZERO))

    def add_rows(self, rows: Sequence[Row]) -> None:
        if rows:
            self._add_rows(RowTable(rows, self.question.size))
            self.centre = np.append(self.centre, np.zeros(len(rows)))
            self.table = RowTable([*self.table.rows, *rows], self.question.size)

    def drop_slack_cuts(self) -> None:
        """Just after `solve`, so that the basis survives."""
        status, basic = self._highs.getBasicVariables()
        check(status)
        slack = {row for row in (-1 - basic - self._fixed_rows).tolist() if row >= 0 and self.table.rows[row].is_cut}
        self.drop_rows(slack)

    def drop_rows(self, rows: set[int]) -> None:
        if rows:
            dropped = np.array(sorted(rows), np.int32) + self._fixed_rows
            check(self._highs.deleteRows(len(rows), dropped))
            self.centre = np.delete(self.centre, dropped)
            self.table = RowTable([row for k, row in enumerate(self.table.rows) if k not in rows], self.question.size)

    def set_box(self, width: float) -> None:
        """Keep the duals within so many times a customer's mean dual of the centre.

        This is the box step method (after Marsten, Hogan and Blankenship 1975). The box's sides are the costs of the
        artificial variables. A restricted master is degenerate, and without a box its duals jump to extremes, under
        which pricing is slow and its routes are of no use.
        """
        question, centre = self.question, self.centre[: self._customers]
        width *= self.mean_dual
        lower = np.append(question.fewest, self.table.lower).clip(min=0)
        others = lower @ self.centre[self._customers :].clip(min=0) + _WIDTHS_FOR_OTHER_ROWS * width
        self._is_artificial[: self._customers] = centre + width < question.penalties
        centre = np.minimum(centre, question.penalties)
        costs = np.concatenate([np.minimum(centre + width, question.penalties), width - centre, [others]])
        columns = np.arange(self._fixed_columns, dtype=np.int32)
        check(self._highs.changeColsCost(len(columns), columns, (costs * self._scale).clip(max=_MAX_COST)))

    def solve(self) -> Pieces[MasterSolution]:
        highs, restarted = self._highs, False
        for _ in range(_MAX_PIECES):
            status = self._run(ITERATIONS_A_PIECE)
            if status == HighsModelStatus.kOptimal:
                return self._solution()
            if status != HighsModelStatus.kIterationLimit:
                if restarted:
                    break
                check(highs.clearSolver())
                restarted = True
            yield None
        raise SimplexError(f"HiGHS ended with the status '{highs.modelStatusToString(status)}'")

    def estimate(self, row: Row, iterations: int) -> float:
        """The value after a few iterations with one more row. The master is left as it was."""
        highs, basis = self._highs, self.basis
        self._add_rows(RowTable([row], self.question.size))
        self._run(iterations)
        value = float(highs.getObjectiveValue()) / self._scale
        check(highs.deleteRows(1, np.array([highs.getNumRow() - 1], np.int32)))
        check(highs.setBasis(basis))
        return value

    def prices(self, duals: Floats, usable: Bools) -> Prices:
        question = self.question
        at_customers, at_rows = duals[: self._customers], duals[self._fixed_rows :].clip(min=0)
        halves = np.append(0.0, at_customers) / 2
        costs = np.where(usable, question.km, np.inf) - (halves[:, None] + halves)
        subsets = self.table.subtract_duals(at_rows, costs)
        constant = np.minimum(at_customers, question.penalties).sum() + at_rows @ self.table.lower
        magnitude = np.abs(at_customers).sum() + at_rows @ (1 + np.abs(self.table.lower))
        error = _FLOAT_ERROR * magnitude * (question.size + question.most.sum())
        return Prices(costs, subsets, duals[self._customers : self._fixed_rows], float(constant - error))

    def _solution(self) -> MasterSolution:
        found, fixed = self._highs.getSolution(), self._fixed_columns
        values, duals = np.array(found.col_value), np.array(found.row_dual) / self._scale
        if not np.isfinite(duals).all():
            raise SimplexError("HiGHS gave duals that are not numbers")
        self._reduced = np.array(found.col_dual)[fixed:]
        used = np.flatnonzero(values[fixed:] > ZERO)
        is_artificial = bool((values[:fixed][self._is_artificial] > ZERO).any())
        value = self._highs.getObjectiveValue() / self._scale
        return MasterSolution(value, duals, self.routes[used], values[fixed:][used], is_artificial)

    def _run(self, iterations: int) -> HighsModelStatus:
        self._highs.setOptionValue("simplex_iteration_limit", iterations)
        self._highs.run()
        status: HighsModelStatus = self._highs.getModelStatus()
        return status

    def _add_rows(self, table: RowTable) -> None:
        entries = np.zeros((len(table.rows), self._fixed_columns + len(self.routes)))
        entries[:, self._fixed_columns - 1] = table.lower.clip(min=0)
        entries[:, self._fixed_columns :] = table.coefficients(self.routes).T
        add_rows(self._highs, table.lower, entries)
