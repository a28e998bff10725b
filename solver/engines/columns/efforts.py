"""How thoroughly to price, from the work that pricing has taken so far."""

from __future__ import annotations

import math

from solver.engines.columns.labelling import EXACT
from solver.engines.columns.params import ColumnsParams


class Efforts:
    """An effort is a margin of heuristic pricing, in mean duals of a customer, or `EXACT`."""

    def __init__(self, params: ColumnsParams) -> None:
        self._params = params
        self._work = dict.fromkeys((*params.margins, EXACT), math.inf)  # of the last pricing with each effort
        self._since_exact = 0.0

    @property
    def exact_work(self) -> float:
        return self._work[EXACT]

    def record(self, effort: float, work: int) -> None:
        self._work[effort] = work
        self._since_exact = 0.0 if effort == EXACT else self._since_exact + work

    def first(self, least: float, master_size: int, *, wants_bound: bool) -> float:
        """After a solve of the master. Pricing that is as quick as that saves nothing by being quicker."""
        of_master = max(self._params.min_master_work, self._params.master_work * master_size)
        self._since_exact += of_master
        if wants_bound and self.exact_work < self._params.bound_share * self._since_exact:
            return EXACT
        cheap = [effort for effort, work in self._work.items() if work < of_master]
        return max([*cheap, min(effort for effort in self._work if effort >= least)])

    def after(self, effort: float) -> float:
        """The next one that is worth trying."""
        following = min(each for each in self._work if each > effort)
        is_too_dear = self._params.max_heuristic_share * self.exact_work < self._work[following] < math.inf
        return EXACT if is_too_dear else following
