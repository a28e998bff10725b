"""Whole routes from a label and one of the other direction: bounds on their cost, and the cheapest."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solver.engines.columns.labels import (
    BLOCK,
    BLOCK_WORK,
    EXTENSION_WORK,
    GRID,
    MATCH_WORK,
    LabelStore,
    PricedArcs,
    at_most,
    bucket_of,
    extend,
    matches,
    penalties,
)
from solver.engines.columns.routes import Stops
from solver.engines.common.bitsets import int64, lowest, without_lowest
from solver.model.arrays import Floats, Ints
from solver.runtime.compiling import inlined, kernel

WORK_A_PIECE = 3_000_000


class Meetings(NamedTuple):
    """By arc, the cheapest route whose two halves meet there."""

    cost: Floats
    slots: Ints  # [arc, 2]: at its tail, and at its head in the other direction


@kernel
def tabulate(labels: LabelStore, joins: Ints) -> None:
    """Prepare the completion bounds that a finished direction gives the other."""
    resources, cheapest, grid = (joins[0, 0], joins[min(1, len(joins) - 1), 0]), labels.cheapest, labels.grid
    columns = cheapest.shape[2]
    for join in range(2):
        least, most = np.inf, -np.inf
        for node in range(1, len(labels.size)):
            for slot in range(labels.size[node]):
                value = labels.resources[node, slot, resources[join]]
                least, most = min(least, value), max(most, value)
        grid[join, 0], grid[join, 1] = (least, GRID / (most - least)) if most - least > 1e-100 else (0.0, 0.0)
    for node in range(len(labels.size)):
        for row in range(GRID):
            for column in range(columns):
                cheapest[node, row, column] = np.inf
        for slot in range(labels.size[node]):
            cell = _cell(labels, labels.resources[node, slot, resources[0]], labels.resources[node, slot, resources[1]])
            cheapest[node][cell] = min(cheapest[node][cell], labels.cost[node, slot])
        for row in range(GRID):
            least = np.inf
            for column in range(columns):
                least = min(least, cheapest[node, row, column])
                cheapest[node, row, column] = min(least, cheapest[node, max(row - 1, 0), column])


@inlined
def _cell(labels: LabelStore, main: float, second: float) -> tuple[np.uint64, np.uint64]:
    grid, columns = labels.grid, labels.cheapest.shape[2]
    return bucket_of(grid[0, 0], grid[0, 1], GRID, main), bucket_of(grid[1, 0], grid[1, 1], columns, second)


@inlined
def least_route(
    arcs: PricedArcs, labels: LabelStore, opposite: LabelStore, arc: int, slot: np.uint64, head: int
) -> float:
    """No route that continues a label along an arc costs less."""
    tail, direction = arcs.tail[arc], arcs.direction
    join = min(1, len(direction.joins) - 1)
    k = np.uint64(direction.joins[join, 0])
    main = labels.resources[tail, slot, 0] + direction.use[head, tail, 0]
    second = labels.resources[tail, slot, k] + direction.use[head, tail, k]
    main, second = max(main, direction.least[head, 0]), max(second, direction.least[head, k])
    row, column = _cell(opposite, direction.totals[0] - main, direction.totals[join] - second)
    return float(labels.cost[tail, slot] + arcs.cost[arc] + opposite.cheapest[head, row, column])


@inlined
def complete(
    arcs: PricedArcs, labels: LabelStore, opposite: LabelStore, node: int, below: float, any_will_do: bool
) -> tuple[float, int]:
    """The cheapest route that continues the label being tried, and its slot in `opposite`; -1 if none is `below`."""
    new, best, joins, totals = labels.size[node], int64(-1), arcs.direction.joins, arcs.direction.totals
    own, memory, last = labels.cost[node, new], labels.memory[node, new], min(1, len(joins) - 1)
    room = totals[last] - labels.resources[node, new, joins[last, 0]]
    for block in range(0, opposite.size[node], BLOCK):
        found = matches(opposite, node, block, (below - own, joins[last, 1], room, memory))
        for join in range(len(joins) if found else 0):
            if join != last:
                left = totals[join] - labels.resources[node, new, joins[join, 0]]
                found &= at_most(opposite, node, block, joins[join, 1], left)
        labels.work[0] += BLOCK_WORK
        while found:
            slot, found = block + lowest(found), without_lowest(found)
            labels.work[0] += MATCH_WORK
            cost = _joined_cost(arcs, labels, opposite, node, slot, below)
            if cost < below:
                below, best = cost, slot
                if any_will_do:
                    return below, best
    return below, best


@inlined
def _joined_cost(
    arcs: PricedArcs, labels: LabelStore, opposite: LabelStore, node: int, slot: int, below: float
) -> float:
    """Of the label being tried and one of the other direction. If it is not `below`, any value that is not."""
    new, joins = labels.size[node], arcs.direction.joins
    fits = labels.memory[node, new] & opposite.memory[node, slot] == 0
    for join in range(len(joins)):
        room = arcs.direction.totals[join] - labels.resources[node, new, joins[join, 0]]
        fits &= opposite.resources[node, slot, joins[join, 1]] <= room
    if not fits:
        return np.inf
    cost = labels.cost[node, new] + opposite.cost[node, slot]
    for word in range(arcs.subsets.members.shape[1]):
        ahead, behind = labels.states[node, new, word], opposite.states[node, slot, word]
        paired = (ahead & behind) | ((ahead | behind) & arcs.subsets.members[node, word])
        cost += penalties(arcs.subsets, word, paired, below - cost)
    return float(cost)


@kernel
def join(arcs: PricedArcs, labels: LabelStore, opposite: LabelStore, half: float, found: Meetings, arc: int) -> int:
    """Complete each label where it passes `half` or ends, from some arc on, and return the arc to go on with."""
    pause, arc, node, direction = labels.work[0] + WORK_A_PIECE, max(arc, 0), int64(0), arcs.direction
    may_jump = direction.partner[0] >= 0 or (direction.gapped == 0 and direction.gaps.shape[1] > 0)
    while arc < len(arcs.tail) and labels.work[0] < pause:
        while arc >= arcs.first[node + 1]:
            node += 1
        tail = arcs.tail[arc]
        use, all_pass = direction.use[node, tail, 0], node == 0 or may_jump or direction.least[node, 0] > half
        least = labels.cheapest[tail, -1, -1] + arcs.cost[arc] + opposite.cheapest[node, -1, -1]
        for place in range(int64(labels.size[tail]) - 1 if least < found.cost[arc] else -1, -1, -1):
            slot = np.uint64(place)
            labels.work[0] += 1
            if not all_pass and labels.resources[tail, slot, 0] + use <= half:
                continue
            if least_route(arcs, labels, opposite, arc, slot, node) >= found.cost[arc]:
                continue
            labels.work[0] += EXTENSION_WORK
            if extend(arcs, labels, arc, slot, node) and (
                node == 0 or labels.resources[node, labels.size[node], 0] > half
            ):
                found.cost[arc], other = complete(arcs, labels, opposite, node, found.cost[arc], node == 0)
                if other >= 0:
                    found.slots[arc, 0], found.slots[arc, 1] = place, other
        arc += 1
    return arc


def paths(labels: LabelStore, nodes: Ints, slots: Ints, most: float = math.inf) -> Stops:
    """[label, place]: the customers from each label's node back to node 0, or the `most` that are wanted."""
    places = [nodes]
    while nodes.any() and len(places) < most:
        slots, nodes = np.divmod(np.where(nodes > 0, labels.parent[nodes, slots], 0), len(labels.size))
        places.append(nodes)
    return np.array(places, dtype=np.int16).T
