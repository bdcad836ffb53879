"""Sets of operations as bit masks, in which bit n stands for operation n.

A union of two is one `|` on Python's integers, which makes a transitive closure cheap. Sums over a
set are left to NumPy.
"""

import numpy as np
from numpy.typing import NDArray


def members(mask: int, size: int) -> NDArray[np.bool_]:
    """The set as an array of `size` flags: 0b101 of size 4 is [True, False, True, False]."""
    packed = np.frombuffer(mask.to_bytes(size // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=size, bitorder="little").astype(np.bool_)
