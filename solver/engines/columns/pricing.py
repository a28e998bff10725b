"""Pricing for one kind of salesman: the routes of least reduced cost, and the arcs and routes within a gap."""

from __future__ import annotations

import math
from collections.abc import Generator
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from solver.engines.columns import completion, labelling
from solver.engines.columns.completion import Meetings, paths
from solver.engines.columns.graph import Direction, RouteGraph
from solver.engines.columns.labelling import DONE, EXACT, FULL, Sweep, Waiting, no_ceilings
from solver.engines.columns.labels import LabelStore, PricedArcs, label_bytes, new_store, start
from solver.engines.columns.ng_sets import NgSets
from solver.engines.columns.params import ColumnsParams
from solver.engines.columns.routes import NO_ROUTES, RouteArray, Stops
from solver.engines.columns.rows import SubsetPrices
from solver.model.arrays import Bools, Floats

_Result = TypeVar("_Result")
Pieces: TypeAlias = Generator[None, None, _Result]

_MAX_SLOTS = 32_000  # so that the work at one node stays a short piece
_MAX_WAITING = 4000
_MAIN_FIRST = 1e6  # how much more the main resource's range weighs than an arc's cost


class TooManyLabelsError(Exception):
    """The labels do not fit in memory, or take more work than was allowed.

    Attributes:
        endless: The ends of some paths that have more stops than there are customers.
    """

    def __init__(self, endless: RouteArray = NO_ROUTES) -> None:
        super().__init__()
        self.endless = endless


class PricedRoutes(NamedTuple):
    stops: Stops
    least: float  # no route has a lower reduced cost, if the pricing was exact


class WithinGap(NamedTuple):
    """What is left for the routes below some reduced cost. It lasts until the labeller's next call."""

    usable: Bools
    arcs: PricedArcs  # forward
    backward: LabelStore


class Labeller:
    """It owns the labels of both directions, and lends them to one pricing problem after another."""

    def __init__(self, ng_sets: NgSets, params: ColumnsParams, max_bytes: float) -> None:
        self.ng_sets, self.work = ng_sets, 0
        self._params, self._max_bytes = params, max_bytes
        self._slots, self._stores = params.first_labels, [new_store(1, 1, 0, 0)] * 2
        self._forward_share: dict[RouteGraph, float] = {}  # of the main resource's range

    def price(
        self, graph: RouteGraph, costs: Floats, subsets: SubsetPrices, below: float, margin: float
    ) -> Pieces[PricedRoutes]:
        """Some of the cheapest routes, of those whose reduced cost is `below` a value.

        Args:
            costs: [from, to].
            margin: `EXACT`, or else a label is dropped if it costs so much more than one with about its resources.
        """
        if margin < EXACT:
            costs = cheapest_arcs(costs, self._params.heuristic_arcs)
        arcs, half = self._arcs(graph.forward, costs, subsets), self._half(graph)
        forward = backward = yield from self._label(0, graph, arcs, half, margin=margin)
        if not graph.is_symmetric:
            back = self._arcs(graph.backward, costs.T, subsets)
            backward = yield from self._label(1, graph, back, graph.forward.totals[0] - half, margin=margin)
            self._balance(graph, int(forward.work[0]), int(backward.work[0]))
        found = Meetings(np.full(len(arcs.tail), below), np.full((len(arcs.tail), 2), -1))
        arc, forward.work[0] = 0, 0
        while (arc := completion.join(arcs, forward, backward, half, found, arc)) < len(arcs.tail):
            yield None
        self.work += int(forward.work[0])
        met = np.flatnonzero(found.slots[:, 0] >= 0)
        met = met[np.argsort(found.cost[met], kind="stable")[: self._params.columns_a_round * (1 + graph.is_symmetric)]]
        heads = np.searchsorted(arcs.first, met, side="right") - 1
        first_halves = paths(forward, arcs.tail[met].astype(np.int64), found.slots[met, 0])
        stops = np.hstack([first_halves[:, ::-1], paths(backward, heads, found.slots[met, 1])])
        return PricedRoutes(_tidied(stops, may_reverse=graph.is_symmetric), float(found.cost.min(initial=below)))

    def within_gap(
        self, graph: RouteGraph, costs: Floats, subsets: SubsetPrices, below: float, max_work: int
    ) -> Pieces[WithinGap]:
        """Label each direction to the end, keeping only what the other can complete (after Irnich et al. 2010)."""
        ahead, back = self._arcs(graph.forward, costs, subsets), self._arcs(graph.backward, costs.T, subsets)
        half, stop = self._half(graph), self.work + max_work
        backward = yield from self._label(1, graph, back, graph.forward.totals[0] - half)
        forward = yield from self._label(0, graph, ahead, math.inf, pruning=_Pruning(backward, half, below, stop))
        is_used = np.zeros(len(back.tail), np.bool_)
        pruning = _Pruning(forward, -math.inf, below, stop, is_used)
        backward = yield from self._label(1, graph, back, math.inf, pruning=pruning)
        usable = costs < np.inf
        is_used[: back.first[1]] = backward.size[back.tail[: back.first[1]]] > 0  # no label passes into node 0
        usable[usable.copy()] = is_used
        usable &= usable.T if graph.is_symmetric else True
        return WithinGap(usable, self._arcs(graph.forward, np.where(usable, costs, np.inf), subsets), backward)

    def _arcs(self, direction: Direction, costs: Floats, subsets: SubsetPrices) -> PricedArcs:
        heads, tails = np.nonzero(np.inf > costs.T)
        first = np.searchsorted(heads, np.arange(len(costs) + 1))
        return PricedArcs(
            first.astype(np.uint32),
            tails.astype(np.uint32),
            costs[tails, heads],
            direction,
            self.ng_sets.masks,
            subsets,
        )

    def _half(self, graph: RouteGraph) -> float:
        """Where the two directions meet."""
        return float(graph.forward.first[0] + _span(graph) * self._forward_share.get(graph, 0.5))

    def _balance(self, graph: RouteGraph, forward_work: int, backward_work: int) -> None:
        change = np.clip(0.02 * math.log((backward_work + 1) / (forward_work + 1)), -0.05, 0.05)
        self._forward_share[graph] = float(np.clip(self._forward_share.get(graph, 0.5) + change, 0.02, 0.98))

    def _label(
        self,
        side: int,
        graph: RouteGraph,
        arcs: PricedArcs,
        last: float,
        *,
        margin: float = EXACT,
        pruning: _Pruning | None = None,
    ) -> Pieces[LabelStore]:
        """All labels of one direction up to `last`. If they do not fit, it starts again with more room."""
        while True:
            labels = self._store(side, len(graph.km), len(arcs.direction.first), arcs.subsets.members.shape[1])
            start(labels, arcs.direction)
            own = pruning or _Pruning(labels, math.inf, math.inf, math.inf)
            sweep = self._sweep(arcs, _span(graph), last, margin, own)
            while (status := labelling.grow(arcs, labels, own.opposite, sweep)) not in (DONE, FULL):
                if self.work + labels.work[0] > own.stop:
                    raise TooManyLabelsError
                yield None
            self.work += int(labels.work[0])
            if status == DONE:
                completion.tabulate(labels, arcs.direction.joins)
                return labels
            size, _, resources = labels.resources.shape
            most = min(_MAX_SLOTS, int(self._max_bytes / (2 * size * label_bytes(resources, labels.states.shape[2]))))
            if self._slots >= most:
                raise TooManyLabelsError(_endless_paths(labels))
            self._slots = min(4 * self._slots, most)

    def _sweep(self, arcs: PricedArcs, span: float, last: float, margin: float, pruning: _Pruning) -> Sweep:
        """Labels that settle in the order of the main resource never come late. By cost, a margin drops more."""
        params, first, count = self._params, arcs.direction.first[0], len(arcs.tail)
        is_by_main, waiting = margin == EXACT and span > 0, min(self._slots // 2, _MAX_WAITING)
        main_weight = _MAIN_FIRST * np.abs(arcs.cost).sum() / max(count, 1) / span if is_by_main else 0.0
        buckets = params.exact_buckets if margin == EXACT else params.heuristic_buckets
        return Sweep(
            step=span / params.sweeps if span > 0 else math.inf,
            last=float(min(last, first + span) + 1e-13 * (abs(first) + abs(span))),
            pruned_from=pruning.pruned_from,
            below=pruning.below,
            position=np.array([0, 1, 0]),
            pulled=np.zeros(count, np.uint32),
            is_used=np.ones(count, np.bool_) if pruning.is_used is None else pruning.is_used,
            ceilings=no_ceilings(arcs.direction, margin, buckets),
            waiting=Waiting(float(main_weight), np.empty(waiting), np.empty(waiting, np.int64)),
        )

    def _store(self, side: int, size: int, resources: int, words: int) -> LabelStore:
        self._slots = max(3, min(self._slots, int(self._max_bytes / (2 * size * label_bytes(resources, words)))))
        store = self._stores[side]
        if store.resources.shape != (size, self._slots, resources) or store.states.shape[2] < words:
            store = self._stores[side] = new_store(size, self._slots, resources, words)
        return store


class _Pruning(NamedTuple):
    """As in a `Sweep`."""

    opposite: LabelStore
    pruned_from: float
    below: float
    stop: float  # the labeller's work at which it gives up
    is_used: Bools | None = None


def _endless_paths(labels: LabelStore) -> RouteArray:
    """Of the newest label at each customer."""
    size, nodes = len(labels.size), np.flatnonzero(labels.size[1:]) + 1
    orders = [order for order in paths(labels, nodes, labels.size[nodes] - np.int64(1), size).tolist() if order[-1]]
    return RouteArray.of(orders, [0] * len(orders))


def _span(graph: RouteGraph) -> float:
    return float(graph.forward.totals[0] - graph.forward.first[0] - graph.backward.first[0])


def cheapest_arcs(costs: Floats, arcs: int) -> Floats:
    """Only the cheapest arcs out of and into each customer, and all those of node 0."""
    if arcs >= len(costs):
        return costs
    most_out, most_in = np.partition(costs, arcs, axis=1)[:, [arcs]], np.partition(costs, arcs, axis=0)[arcs]
    is_kept = (costs <= most_out) | (costs <= most_in)
    is_kept[0] = is_kept[:, 0] = True
    return np.where(is_kept, costs, np.inf)


def _tidied(stops: Stops, *, may_reverse: bool) -> Stops:
    """Each row with its customers first. A route that may be reversed starts with the lower of its two ends."""
    lengths, places = np.count_nonzero(stops, axis=1)[:, None], np.arange(stops.shape[1])
    rows, first = np.arange(len(stops))[:, None], (stops > 0).argmax(axis=1)[:, None]
    last = first + lengths - 1
    is_reversed = (stops[rows, first] > stops[rows, last]) & may_reverse
    source = np.where(places < lengths, np.where(is_reversed, last - places, first + places), 0)
    return np.ascontiguousarray(stops[rows, source][:, : lengths.max(initial=0) + 1])


def forwards(backwards: Stops) -> Stops:
    """Routes that are given from their last customer to their first, in the order of driving."""
    return _tidied(np.pad(backwards[:, ::-1], ((0, 0), (0, 1))), may_reverse=False)
