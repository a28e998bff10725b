"""Route enumeration: every route without a cycle that could be in a better solution (after Baldacci et al. 2008).

Paths grow by one customer at a time, and must have a completion within the gap. Of two with the same customers, last
customer and branching edges, one that is no longer and has no more of any resource can replace the other in any
solution. That solution keeps the node's decisions and is no worse, so its routes are within the gap too.
"""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from solver.engines.columns.completion import WORK_A_PIECE, complete, least_route, paths
from solver.engines.columns.labelling import DONE, FULL, PAUSED
from solver.engines.columns.labels import EXTENSION_WORK, LabelStore, PricedArcs, extend, label_bytes, new_store, start
from solver.engines.columns.routes import Stops
from solver.engines.common.bitsets import Bitsets, bit, int64
from solver.model.arrays import Floats, Ints
from solver.runtime.compiling import inlined, kernel

_CROWDING = 4  # how many more labels than its share a node may hold
_FORESIGHT = 3  # it gives up if so many more levels that grow like the last would be too many
_HASHES = 1 << 14


class Enumeration(NamedTuple):
    """What the labels need beside their store. A label at node 0 is a whole route."""

    km: Floats  # [from, to]
    edges: Bitsets  # [from, to]: a bit for each edge that was branched on
    codes: Ints  # random, by node
    length: Floats  # [node, slot]; infinite once it is dominated
    visited: Bitsets  # [node, slot, word]; the last word holds the edges
    code: Ints  # [node, slot]: a hash of the customers
    chain: Ints  # by slot: the previous label with that hash
    chains: Ints  # by hash
    level: Ints  # [2, node]: the first slot with the last number of customers, and the slot after the last
    position: Ints  # the node, and the labels that may still be made


def enumerate_routes(
    arcs: PricedArcs, opposite: LabelStore, below: float, tables: tuple[Floats, Bitsets], limits: tuple[int, float]
) -> Generator[None, None, Stops | None]:
    """The routes whose reduced cost is `below` some value, or None if there are too many.

    Args:
        opposite: Every label of the other direction that is part of such a route.
        tables: The `km` and `edges` of an `Enumeration`.
        limits: The most labels, and the most bytes.
    """
    size, words = len(opposite.size), -(-len(opposite.size) // 64) + 1
    shape = opposite.resources.shape[2], opposite.states.shape[2]
    slots = int(min(_CROWDING * limits[0], limits[1] / (label_bytes(*shape) + 8 * (2 + words))) // size) + 3
    labels = new_store(size, slots, *shape)
    start(labels, arcs.direction)
    state = Enumeration(
        *tables,
        codes=np.random.default_rng(0).integers(_HASHES, size=size),
        length=np.zeros((size, slots)),
        visited=np.zeros((size, slots, words), np.uint64),
        code=np.zeros((size, slots), np.int64),
        chain=np.empty(slots, np.int64),
        chains=np.empty(_HASHES, np.int64),
        level=np.array([np.zeros_like(labels.size), labels.size], dtype=np.int64),
        position=np.array([0, limits[0]]),
    )
    while (state.level[1] > state.level[0]).any():
        while (status := _next_level(arcs, labels, opposite, below, state)) == PAUSED:
            yield None
        made, made_before = (labels.size - state.level[1]).sum(), (state.level[1] - state.level[0]).sum()
        if status == FULL or made * min(made / made_before, 2.0) ** _FORESIGHT > limits[0]:
            return None
        state.level[:] = state.level[1], labels.size
        state.level[:, 0], state.position[0] = 0, 0
    whole = np.flatnonzero(state.length[0, 1 : labels.size[0]] < np.inf) + 1
    last_slots, last_nodes = np.divmod(labels.parent[0, whole], size)
    return paths(labels, last_nodes, last_slots)


@kernel
def _next_level(arcs: PricedArcs, labels: LabelStore, opposite: LabelStore, below: float, state: Enumeration) -> int:
    """Extend the labels of the last level, for one piece of work."""
    pause = labels.work[0] + WORK_A_PIECE
    for node in range(state.position[0], len(labels.size)):
        if labels.work[0] >= pause:
            state.position[0] = node
            return PAUSED
        first, word, own = labels.size[node], node >> 6, bit(node)
        for arc in range(int64(arcs.first[node]), arcs.first[node + 1]):
            tail = arcs.tail[arc]
            for slot in range(state.level[0, tail], state.level[1, tail]):
                labels.work[0] += 2
                bound = least_route(arcs, labels, opposite, arc, np.uint64(slot), node)
                if bound >= below or state.length[tail, slot] == np.inf:
                    continue
                if state.visited[tail, slot, word] & own or not extend(arcs, labels, arc, np.uint64(slot), node):
                    continue
                labels.work[0] += 4 * EXTENSION_WORK
                if complete(arcs, labels, opposite, node, below, arc >= 0)[1] >= 0:
                    _keep_unless_dominated(labels, state, tail, slot, node, first)
                    if labels.size[node] == labels.cost.shape[1] - 1 or state.position[1] < 0:
                        return FULL
    return DONE


@inlined
def _keep_unless_dominated(labels: LabelStore, state: Enumeration, tail: int, slot: int, node: int, first: int) -> None:
    """Compare the label being tried with those from slot `first` on, which have as many customers."""
    new, words = labels.size[node], state.visited.shape[2]
    if new == first:
        for code in range(_HASHES):
            state.chains[code] = -1
    for word in range(words):
        state.visited[node, new, word] = state.visited[tail, slot, word]
    state.visited[node, new, node >> 6] |= bit(node)
    state.visited[node, new, words - 1] |= state.edges[tail, node]
    length, code = state.length[tail, slot] + state.km[tail, node], state.code[tail, slot] ^ state.codes[node]
    other = state.chains[code]
    while other >= 0:
        is_alike = state.length[node, other] < np.inf
        for word in range(words):
            is_alike &= state.visited[node, other, word] == state.visited[node, new, word]
        is_worse, is_better = length >= state.length[node, other], length <= state.length[node, other]
        for k in range(labels.resources.shape[2] if node else int64(0)):
            is_worse &= labels.resources[node, new, k] >= labels.resources[node, other, k]
            is_better &= labels.resources[node, new, k] <= labels.resources[node, other, k]
        if is_alike and is_worse:
            return
        if is_alike and is_better:
            state.length[node, other] = np.inf
        other = state.chain[other]
    state.length[node, new], state.code[node, new] = length, code
    state.chain[new], state.chains[code] = state.chains[code], new
    labels.size[node] += 1
    state.position[1] -= 1
