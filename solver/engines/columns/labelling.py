"""One direction of bidirectional labelling (after Righini and Salani 2006, and Sadykov, Uchoa and Pessoa 2021).

Labels grow in sweeps over the main resource. In each, every node pulls in the labels that reach it by the sweep's edge.
That order only saves work: a label that comes late is still extended, and dominance compares every resource.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solver.engines.columns.completion import WORK_A_PIECE, complete, least_route
from solver.engines.columns.graph import Direction
from solver.engines.columns.labels import (
    EXTENSION_WORK,
    Indices,
    LabelStore,
    PricedArcs,
    bucket_of,
    extend,
    is_dominated,
    keep,
    penalties,
)
from solver.engines.common.bitsets import int64
from solver.model.arrays import Bools, Floats, Ints
from solver.runtime.compiling import inlined, kernel

PAUSED, DONE, FULL = range(3)
EXACT = math.inf  # as a margin
_ONE = np.uint64(1)


class Ceilings(NamedTuple):
    """The costs from which a new label is dropped without a scan.

    A label that remembers nobody and has paid for its subset rows dominates most extensions along long arcs. So with
    one or two resources, its cost is a ceiling for all that have no less of either. In heuristic pricing, the cost of
    any label plus the margin is a ceiling too.
    """

    margin: float
    cost: Floats  # [node, bucket of the last resource]
    main: Floats  # by node: they hold for labels with at least so much of the main resource
    per_unit: Floats  # by node: buckets, from the least that a label there has of the last resource


def no_ceilings(direction: Direction, margin: float, buckets: int) -> Ceilings:
    size, resources = direction.limit.shape
    room, buckets = direction.limit[:, -1] - direction.least[:, -1], buckets if resources > 1 else 1
    per_unit = buckets / np.where(room > 1e-100, room, np.inf)
    return Ceilings(margin, np.full((size, buckets), np.inf), np.full(size, -np.inf), per_unit)


class Waiting(NamedTuple):
    """A binary heap of one node's new labels, in an order in which none dominates an earlier one."""

    main_weight: float  # in the key, beside the cost
    key: Floats
    extension: Ints  # the tail's slot in the high 32 bits, and the arc in the low ones


class Sweep(NamedTuple):
    """What one direction's labelling is to do, and how far it has got."""

    step: float  # of the main resource, in each sweep
    last: float  # labels with more of it are dropped
    pruned_from: float  # labels with more of the main resource must have a completion that costs less than `below`
    below: float
    position: Ints  # the sweep, the node, and the last sweep that made a label
    pulled: Indices  # by arc: how many of its tail's labels have been extended along it
    is_used: Bools  # by arc: whether a label has passed it
    ceilings: Ceilings
    waiting: Waiting


@kernel
def grow(arcs: PricedArcs, labels: LabelStore, opposite: LabelStore, sweep: Sweep) -> int:
    """Go on labelling for one piece of work."""
    position, pause = sweep.position, labels.work[0] + WORK_A_PIECE
    while labels.work[0] < pause:
        edge = arcs.direction.first[0] + sweep.step * (position[0] + 1)
        edge = edge if edge < sweep.last else np.inf
        node = max(position[1], 0)
        found = _pull(arcs, labels, opposite, sweep, node, edge)
        if int64(labels.size[node]) + found >= labels.cost.shape[1] - 1:
            return FULL
        if found:
            _settle(arcs, labels, sweep, node, found)
            position[2] = position[0]
        position[1] += found < len(sweep.waiting.key)  # a full heap may have left some to pull
        if position[1] == len(labels.size):
            if edge == np.inf and position[2] < position[0]:
                return DONE
            position[0], position[1] = position[0] + 1, 1
    return PAUSED


@inlined
def _pull(arcs: PricedArcs, labels: LabelStore, opposite: LabelStore, sweep: Sweep, node: int, edge: float) -> int:
    """Put the extensions to a node that no earlier label dominates on the heap, and return their number."""
    found, new, direction, ceilings = int64(0), labels.size[node], arcs.direction, sweep.ceilings
    least, last, work = direction.least[node, 0], max(labels.resources.shape[2] - 1, 0), 0
    if least > edge:
        return found
    most, most_of_last = min(direction.limit[node, 0], sweep.last), direction.limit[node, last]
    origin, per_unit, ceilings_from = direction.least[node, last], ceilings.per_unit[node], ceilings.main[node]
    for arc in range(int64(arcs.first[node]), arcs.first[node + 1]):
        tail, place, is_used = arcs.tail[arc], np.uint64(sweep.pulled[arc]), sweep.is_used[arc]
        size, arc_cost, barred = labels.size[tail], arcs.cost[arc], arcs.ng.barred[node, tail]
        use, last_use = direction.use[node, tail, 0], direction.use[node, tail, last]
        while place < size and labels.resources[tail, place, 0] + use <= edge:
            slot, place = place, place + _ONE
            main, of_last = labels.resources[tail, slot, 0] + use, labels.resources[tail, slot, last] + last_use
            is_barred = (main > most) | (of_last > most_of_last) | (labels.memory[tail, slot] & barred != 0)
            ceiling = ceilings.cost[node, bucket_of(origin, per_unit, ceilings.cost.shape[1], of_last)]
            is_too_dear = (labels.cost[tail, slot] + arc_cost >= ceiling) & (max(main, least) >= ceilings_from)
            if is_barred | (is_too_dear & is_used):
                continue
            is_pruned = main > sweep.pruned_from
            if is_pruned and least_route(arcs, labels, opposite, arc, slot, node) >= sweep.below:
                continue
            work += EXTENSION_WORK
            if not extend(arcs, labels, arc, slot, node) or labels.resources[node, new, 0] > sweep.last:
                continue
            is_dropped = is_dominated(arcs.subsets, labels, node, int64(0))
            if is_dropped and is_used:
                continue
            if is_pruned and complete(arcs, labels, opposite, node, sweep.below, is_pruned)[1] < 0:
                continue
            is_used = sweep.is_used[arc] = True
            if not is_dropped:
                key = labels.cost[node, new] + sweep.waiting.main_weight * labels.resources[node, new, 0]
                _push(sweep.waiting, found, key, int64(slot) << 32 | arc)
                found += 1
                if found == len(sweep.waiting.key):
                    break
        work += 1 + int64(place) - int64(sweep.pulled[arc])
        sweep.pulled[arc] = place
        if found == len(sweep.waiting.key):
            break
    labels.work[0] += work
    return found


@inlined
def _settle(arcs: PricedArcs, labels: LabelStore, sweep: Sweep, node: int, found: int) -> None:
    """Keep those of the extensions on the heap that do not dominate one another."""
    first, last, ceilings = int64(labels.size[node]), labels.resources.shape[2] - 1, sweep.ceilings
    labels.work[0] += 2 * EXTENSION_WORK * found
    for left in range(found - 1, -1, -1):
        extension, new = _pop(sweep.waiting, left), labels.size[node]
        extend(arcs, labels, extension & 0xFFFFFFFF, np.uint64(extension >> 32), node)
        origin, of_last = arcs.direction.least[node, last], labels.resources[node, new, last]
        bucket = int64(bucket_of(origin, ceilings.per_unit[node], ceilings.cost.shape[1], of_last))
        is_too_dear = labels.cost[node, new] >= ceilings.cost[node, bucket]
        if is_too_dear and labels.resources[node, new, 0] >= ceilings.main[node]:
            continue
        if not is_dominated(arcs.subsets, labels, node, first):
            is_inside_bucket = ceilings.margin == EXACT and last > 0 and of_last > origin
            _lower_ceilings(arcs, labels, ceilings, node, bucket + is_inside_bucket)
            keep(labels, node)


@inlined
def _lower_ceilings(arcs: PricedArcs, labels: LabelStore, ceilings: Ceilings, node: int, first: int) -> None:
    """By the label being tried, from some bucket upwards."""
    new, bucket, lead = labels.size[node], first, np.inf
    if labels.resources.shape[2] <= 2 and not labels.memory[node, new]:
        lead = 0.0
        for word in range(arcs.subsets.members.shape[1]):
            lead += penalties(arcs.subsets, word, labels.states[node, new, word], np.inf)
    ceiling = labels.cost[node, new] + min(lead, ceilings.margin)
    while bucket < ceilings.cost.shape[1] and ceilings.cost[node, bucket] > ceiling:
        ceilings.cost[node, bucket] = ceiling
        bucket += 1
    if bucket > first and ceilings.margin == EXACT:
        ceilings.main[node] = max(ceilings.main[node], labels.resources[node, new, 0])


@inlined
def _push(heap: Waiting, place: int, key: float, extension: int) -> None:
    """From a free place upwards."""
    while place and heap.key[(place - 1) >> 1] > key:
        parent = (place - 1) >> 1
        heap.key[place], heap.extension[place] = heap.key[parent], heap.extension[parent]
        place = parent
    heap.key[place], heap.extension[place] = key, extension


@inlined
def _pop(heap: Waiting, left: int) -> int:
    """The first extension, after which so many are `left`."""
    first, place = int64(heap.extension[0]), int64(0)
    while 2 * place + 1 < left:
        child = 2 * place + 1
        child += int64(heap.key[child + 1] < heap.key[child])
        heap.key[place], heap.extension[place] = heap.key[child], heap.extension[child]
        place = child
    if place < left:
        _push(heap, place, heap.key[left], heap.extension[left])
    return first
