"""Getting the kernel's machine code ready, so that no solve has to wait for it.

It runs before a solve's clock starts, and calls every entry of the kernel once on a tiny line.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

from bnb.bbr.anneal.annealer import Annealer
from bnb.bbr.bound.root import RootBounds
from bnb.bbr.construct.construction import Construction
from bnb.bbr.kernel.expand import expand
from bnb.bbr.kernel.layers import begin_layer, merge
from bnb.bbr.kernel.layout import KernelStatus, records
from bnb.bbr.kernel.memory import rehash
from bnb.bbr.reduce.line import Line
from bnb.bbr.reduce.restrictions import UNRESTRICTED
from bnb.bbr.search.beam import Beam, Effort
from bnb.bbr.search.memory import allocate
from bnb.bbr.threads import ThreadPool
from ealb_core import jit
from ealb_core.compiling import announced, notice


def warm_up(say: Callable[[str], None], pairs: Mapping[str, str] | None = None) -> None:
    """Load the kernel from the disk, or else say so and compile it. No key changes that."""
    if not jit.COMPILED or expand.signatures:  # type: ignore[attr-defined]
        return
    with announced(say, notice("the bbr engine", 20, kept=bool(jit.CACHE))):
        line = Line(10, [6, 5, 4], [0, 0, 0], [[], [0], []], [range(i, i + 1) for i in range(3)])
        root = RootBounds(line, False).deeper(lambda: False).deeper(lambda: False)
        forward = root.directions[0]
        beam = Beam(forward, forward.guide(root.weights, 0), 20, Effort(1, 9, 2**20), None)
        beam.run(lambda: False)
        # What only a larger pass needs.
        (layers,), status = allocate(1, 1, 1, 1, 2**20), records(KernelStatus, 1)[0]
        begin_layer(layers, status)
        merge(layers, status, layers.children[:0])
        rehash(layers.memory_slots, layers.memory_slots)
        Annealer(line, range(3), False).advance(ThreadPool(1), 1)
        restricted = replace(line, restrictions=[UNRESTRICTED] * len(line))
        Construction(restricted, line.groups).advance()
