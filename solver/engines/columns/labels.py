"""Labels: paths from one end of a route, how they are stored, and how one is extended and dominated.

A label's subset-row states are those on arriving at its node. The visit itself is paid for on leaving.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver.engines.columns.graph import Direction
from solver.engines.columns.ng_sets import NgMasks
from solver.engines.columns.rows import SubsetPrices
from solver.engines.common.bitsets import Bitsets, int64, lowest, without_lowest
from solver.model.arrays import Floats, Ints
from solver.runtime.compiling import inlined

Indices: TypeAlias = NDArray[np.uint32]  # unsigned, which spares the kernels a test for a negative index

BLOCK = 32  # labels that a scan looks at together
GRID = 32  # buckets of a resource, in the completion bounds
BLOCK_WORK, MATCH_WORK, EXTENSION_WORK = 2, 5, 5  # against 1 for a look at a label


class PricedArcs(NamedTuple):
    """One direction of a pricing problem. The arcs into a node are `first[node]` up to `first[node + 1]`."""

    first: Indices
    tail: Indices
    cost: Floats  # reduced
    direction: Direction
    ng: NgMasks
    subsets: SubsetPrices


class LabelStore(NamedTuple):
    """Arrays are [node, slot]. The slot after a node's last label holds the label that is being tried."""

    size: Indices  # by node
    cost: Floats
    resources: Floats
    memory: Bitsets
    states: Bitsets  # of the subset rows
    parent: Ints  # its slot times the number of nodes, plus its node
    # Scans look at rounded copies first. Rounding keeps the order of two values, so they miss no label.
    keys: NDArray[np.float32]  # [node, key, slot]: the cost, and then the resources
    key_memory: NDArray[np.uint32]  # the low half
    # The least cost of the labels up to some buckets of the resources of the first two joins; see `completion`.
    cheapest: Floats  # [node, bucket, bucket]
    grid: Floats  # [join, 2]: the value at the start of bucket 0, and the buckets per unit
    work: Ints  # one number


def new_store(nodes: int, slots: int, resources: int, words: int) -> LabelStore:
    shape = (nodes, slots)
    return LabelStore(
        size=np.zeros(nodes, np.uint32),
        cost=np.empty(shape),
        resources=np.empty((*shape, resources)),
        memory=np.empty(shape, np.uint64),
        states=np.empty((*shape, words), np.uint64),
        parent=np.empty(shape, np.int64),
        keys=np.empty((nodes, 1 + resources, slots + BLOCK), np.float32),
        key_memory=np.empty((nodes, slots + BLOCK), np.uint32),
        cheapest=np.empty((nodes, GRID, GRID if resources > 1 else 1)),
        grid=np.zeros((2, 2)),
        work=np.zeros(1, np.int64),
    )


def label_bytes(resources: int, words: int) -> int:
    return 32 + 12 * resources + 8 * words


def start(labels: LabelStore, direction: Direction) -> None:
    """Leave only the empty path at node 0."""
    labels.size[:], labels.size[0], labels.work[0] = 0, 1, 0
    labels.resources[0, 0] = direction.first
    labels.keys[0, 0, :BLOCK] = np.nan
    labels.keys[0, :, 0] = 0.0, *direction.first
    for array in (labels.cost, labels.memory, labels.states, labels.key_memory):
        array[0, 0] = 0


@inlined
def keep(labels: LabelStore, node: int) -> None:
    """Make the label being tried one of the node's."""
    new = labels.size[node]
    if new % BLOCK == 0:
        for lane in range(BLOCK):
            labels.keys[node, 0, new + lane] = np.nan  # which matches nothing
    labels.keys[node, 0, new] = labels.cost[node, new]
    for k in range(labels.resources.shape[2]):
        labels.keys[node, 1 + k, new] = labels.resources[node, new, k]
    labels.key_memory[node, new] = _low_half(labels.memory[node, new])
    labels.size[node] += 1


@inlined
def penalties(subsets: SubsetPrices, word: int, bits: np.uint64, enough: float) -> float:
    """The sum of the duals of some subset rows, or a part of it that is more than `enough`."""
    total = 0.0
    while bits and total <= enough:
        total += subsets.penalty[64 * word + lowest(bits)]
        bits = without_lowest(bits)
    return total


@inlined
def extend(arcs: PricedArcs, labels: LabelStore, arc: int, slot: np.uint64, head: int) -> bool:
    """Write a label's extension along an arc into the head's next slot. False if it breaks a rule."""
    tail, new, direction = arcs.tail[arc], labels.size[head], arcs.direction
    if labels.memory[tail, slot] & arcs.ng.barred[head, tail]:
        return False
    for k in range(len(direction.partner)):
        floor, partner = direction.floor[head, tail, k], direction.partner[k]
        if partner >= 0:
            floor += labels.resources[tail, slot, partner]
        value = max(labels.resources[tail, slot, k] + direction.use[head, tail, k], floor)
        if value > direction.limit[head, k]:
            return False
        labels.resources[head, new, k] = value
    for gap in range(direction.gaps.shape[1]):
        if direction.gaps[head, gap, 0] < labels.resources[head, new, direction.gapped] < direction.gaps[head, gap, 1]:
            labels.resources[head, new, direction.gapped] = direction.gaps[head, gap, 1]
    cost = labels.cost[tail, slot] + arcs.cost[arc]
    for word in range(arcs.subsets.members.shape[1]):
        state, members = labels.states[tail, slot, word], arcs.subsets.members[tail, word]
        cost += penalties(arcs.subsets, word, state & members, np.inf)
        labels.states[head, new, word] = (state ^ members) & arcs.subsets.memory[head, word]
    labels.cost[head, new], labels.parent[head, new] = cost, int64(slot) * len(labels.size) + tail
    labels.memory[head, new] = (labels.memory[tail, slot] | arcs.ng.bit[tail]) & arcs.ng.kept[head, tail]
    return True


@inlined
def is_dominated(subsets: SubsetPrices, labels: LabelStore, node: int, first: int) -> bool:
    """Whether a label at the node dominates the one being tried. It looks from the newest back to slot `first`."""
    new, last = int64(labels.size[node]), labels.resources.shape[2] - 1
    cost, of_last, forgotten = labels.cost[node, new], labels.resources[node, new, last], ~labels.memory[node, new]
    block, work, is_found = (new - 1) & -BLOCK, 0, False
    while block >= first & -BLOCK and not is_found:
        found = matches(labels, node, block, (cost, last, of_last, forgotten))
        for k in range(1, last if found else 0):
            found &= at_most(labels, node, block, k, labels.resources[node, new, k])
        while found and not is_found:
            is_found = _dominates(subsets, labels, node, block + lowest(found), new)
            found, work = without_lowest(found), work + MATCH_WORK
        block, work = block - BLOCK, work + BLOCK_WORK
    labels.work[0] += work
    return is_found


@inlined
def _dominates(subsets: SubsetPrices, labels: LabelStore, node: int, slot: int, other: int) -> bool:
    """Whether any completion of `other` suits `slot` too, at no more cost."""
    if labels.memory[node, slot] & ~labels.memory[node, other]:
        return False
    for k in range(labels.resources.shape[2]):
        if labels.resources[node, slot, k] > labels.resources[node, other, k]:
            return False
    lead = labels.cost[node, other] - labels.cost[node, slot]
    for word in range(subsets.members.shape[1]):
        lead -= penalties(subsets, word, labels.states[node, slot, word] & ~labels.states[node, other, word], lead)
    return bool(lead >= 0)


@inlined
def matches(labels: LabelStore, node: int, block: int, wanted: tuple[float, int, float, np.uint64]) -> np.uint64:
    """As bits, the labels of a block that may have what is `wanted`. The compiler makes vector code of this loop.

    Args:
        block: Its first slot.
        wanted: The most cost, a resource and the most of it, and the customers that a label must not remember.
    """
    cost, key, most, barred = np.float32(wanted[0]), np.uint64(1 + wanted[1]), np.float32(wanted[2]), wanted[3]
    found = np.uint32(0)
    for lane in range(BLOCK):
        slot = np.uint64(block + lane)
        has_less = (labels.keys[node, 0, slot] <= cost) & (labels.keys[node, key, slot] <= most)
        is_match = has_less & (np.uint32(labels.key_memory[node, slot] & _low_half(barred)) == 0)
        found = _with_lane(found, lane, is_match)
    return np.uint64(found)


@inlined
def at_most(labels: LabelStore, node: int, block: int, resource: int, most: float) -> np.uint64:
    """The same for one more resource."""
    found, key = np.uint32(0), np.uint64(1 + resource)
    for lane in range(BLOCK):
        found = _with_lane(found, lane, labels.keys[node, key, np.uint64(block + lane)] <= np.float32(most))
    return np.uint64(found)


@inlined
def _with_lane(bits: np.uint32, lane: int, is_set: bool) -> np.uint32:
    """The casts keep Numba from widening to 64 bits, which would halve the lanes of a vector."""
    return np.uint32(bits | np.uint32(np.uint32(is_set) << np.uint32(lane)))


@inlined
def _low_half(memory: np.uint64) -> np.uint32:
    return np.uint32(memory & np.uint64(0xFFFFFFFF))


@inlined
def bucket_of(origin: float, per_unit: float, buckets: int, value: float) -> np.uint64:
    return np.uint64(int(min(max((value - origin) * per_unit, 0.0), buckets - 1.0)))
