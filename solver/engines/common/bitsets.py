"""Sets of stops as bitsets: rows of 64-bit words."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from solver.model.arrays import Bools
from solver.runtime.compiling import inner

Bitsets: TypeAlias = NDArray[np.uint64]  # [set, word]

# Makes any integer a signed 64-bit one, so that a function gets one compiled form and its arithmetic cannot wrap.
int64 = cast(Callable[[Any], int], np.int64)

_ONE = np.uint64(1)
_PAIRS, _NIBBLES, _BYTES = (np.uint64(0x0101010101010101 * pattern) for pattern in (0x55, 0x33, 0x0F))


def bitsets_of(members: Bools) -> Bitsets:
    """The set that each row marks."""
    rows, size = members.shape
    packed = np.zeros((rows, 8 * -(-size // 64)), dtype=np.uint8)
    packed[:, : -(-size // 8)] = np.packbits(members, axis=1, bitorder="little")
    return packed.view("<u8").astype(np.uint64, copy=False)


@inner
def bit(stop: int) -> np.uint64:
    """A stop's bit in its word, which is `stop >> 6`."""
    return _ONE << np.uint64(stop & 63)


@inner
def contains(sets: Bitsets, row: int, stop: int) -> bool:
    return bool(sets[row, stop >> 6] & bit(stop))


@inner
def word_without(sets: Bitsets, row: int, word: int, stop: int) -> np.uint64:
    """One word of a set, with a stop taken out."""
    members: np.uint64 = sets[row, word]
    return members & ~bit(stop) if word == stop >> 6 else members


@inner
def count(word: np.uint64) -> int:
    """How many bits are set (population count)."""
    word = word - ((word >> _ONE) & _PAIRS)
    word = (word & _NIBBLES) + ((word >> np.uint64(2)) & _NIBBLES)
    word = (word + (word >> np.uint64(4))) & _BYTES
    word += word >> np.uint64(8)
    word += word >> np.uint64(16)
    word += word >> np.uint64(32)
    return int64(word & np.uint64(127))


@inner
def lowest(word: np.uint64) -> int:
    """The place of the lowest bit that is set."""
    return count(~word & (word - _ONE))


@inner
def without_lowest(word: np.uint64) -> np.uint64:
    return word & (word - _ONE)
