"""The simplex solver of HiGHS (Huangfu and Hall 2018), set up to be re-solved from its last basis."""

from __future__ import annotations

from typing import Any

import numpy as np
from highspy import Highs, HighsStatus

from solver.model.arrays import Floats, Ints

_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,  # the rows hold small whole numbers
    "simplex_dual_edge_weight_strategy": 1,  # Devex: exact weights cost too much to set up after each change
}


class SimplexError(RuntimeError):
    """HiGHS gave no usable result."""


def new_highs() -> Any:
    """An empty model. It has no type, since the stubs of HiGHS lack some methods."""
    highs = Highs()  # type: ignore[no-untyped-call]
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    return highs


def check(status: HighsStatus) -> None:
    if status == HighsStatus.kError:
        raise SimplexError("HiGHS refused a change to its model")


def add_columns(highs: Any, costs: Floats, entries: Floats | Ints) -> None:
    """Variables from 0 upwards. `entries` is [column, row]."""
    bounds = np.zeros(len(costs)), np.full(len(costs), np.inf)
    check(highs.addCols(len(costs), costs, *bounds, *_sparse_lines(entries)))


def add_rows(highs: Any, lower: Floats, entries: Floats | Ints) -> None:
    """Rows with a lower limit alone. `entries` is [row, column]."""
    check(highs.addRows(len(lower), lower, np.full(len(lower), np.inf), *_sparse_lines(entries)))


def add_empty_rows(highs: Any, lower: Floats, upper: Floats) -> None:
    """Rows that later columns will fill."""
    check(highs.addRows(len(lower), lower, upper, *_sparse_lines(np.zeros((len(lower), 0)))))


def _sparse_lines(entries: Floats | Ints) -> tuple[int, Any, Any, Floats]:
    """The lines of a table, as HiGHS takes them."""
    lines, places = np.nonzero(entries)
    first = np.searchsorted(lines, np.arange(len(entries)))
    return len(lines), first.astype(np.int32), places.astype(np.int32), entries[lines, places].astype(np.float64)
