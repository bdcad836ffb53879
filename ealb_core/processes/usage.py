"""The memory and CPU time of one piece of work, with all the programs that it starts.

`supervisor.py` has them measured every tenth of a second, and holds the work to its memory limit by
the result.
"""

import os
import time
from contextlib import suppress

import psutil

from ealb_core.processes import system

_MEASURE_SECONDS = 0.1


class UsageMeter:
    """What one piece of work has used since it began. Make it just before the work starts.

    `worker` is the process id of the spawned worker that will do the work, or None if a child is
    about to be forked. What that process holds already does not count.

    Attributes:
        began: When the work began, by `time.perf_counter`.
        peak_memory: The most bytes seen in one measurement.
        cpu_seconds: The most CPU time seen.
        started: The processes that the work has been seen to start.
    """

    def __init__(self, worker: int | None) -> None:
        # A worker may keep a worker of its own, and on Windows it may be the child of a launcher.
        kept = _family(worker) if worker else []
        self._at_start = {process.pid: (0, 0.0) for process in kept}  # memory and CPU time
        for process in kept:
            with suppress(psutil.Error):
                self._at_start[process.pid] = system.anonymous_memory(process), _cpu(process)
        self._inherited = 0 if worker else system.anonymous_memory(psutil.Process())
        self._reaped_before = system.reaped_cpu_seconds()
        self.began = self._measured = time.perf_counter()
        self.peak_memory = 0
        self.cpu_seconds = 0.0
        self.started: set[psutil.Process] = set()

    def is_due(self) -> bool:
        """Whether it is time for the next measurement."""
        return time.perf_counter() >= self._measured + _MEASURE_SECONDS

    def measure(self, child: int, *, with_orphans: bool) -> None:
        """Measure the process `child` and its descendants.

        `with_orphans` measures all the descendants of this process instead. Those include the
        programs whose own parent has ended, if this process has adopted them.
        """
        self._measured = time.perf_counter()
        at_start = self._at_start or {child: (self._inherited, 0.0)}
        memory, cpu = 0, 0.0
        for process in system.descendants(os.getpid()) if with_orphans else _family(child):
            with suppress(psutil.Error):
                if process.pid in at_start:
                    memory_before, cpu_before = at_start[process.pid]
                    memory += system.anonymous_memory(process) - memory_before
                    cpu += _cpu(process) - cpu_before
                else:
                    self.started.add(process)
                    memory += system.private_memory(process)
                    cpu += _cpu(process)
        self.peak_memory = max(self.peak_memory, memory)
        self.cpu_seconds = max(self.cpu_seconds, cpu)

    def take_exact_cpu_time(self) -> None:
        """Take the system's own count. It is whole once all the work's processes are waited for."""
        self.cpu_seconds = system.reaped_cpu_seconds() - self._reaped_before


def _family(pid: int) -> list[psutil.Process]:
    try:
        return [psutil.Process(pid), *system.descendants(pid)]
    except psutil.Error:
        return []


def _cpu(process: psutil.Process) -> float:
    times = process.cpu_times()
    return times.user + times.system + times.children_user + times.children_system
