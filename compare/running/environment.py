"""The library versions and hardware that are recorded with every run."""

import functools
import importlib.metadata
import os
import platform
import re
from pathlib import Path

import psutil

from ealb_core.model.limits import MB

_LIBRARIES = ("ealb", "ortools", "pulp", "highspy", "pyscipopt", "numba", "numpy", "didppy")


@functools.cache
def versions() -> dict[str, str]:
    """Python and the solver libraries that are installed. None of them is imported for this."""
    found = {}
    for name in _LIBRARIES:
        try:
            found[name] = importlib.metadata.version(name)
        except importlib.metadata.PackageNotFoundError:
            continue
    return found | {"python": platform.python_version()}


def cores() -> int:
    """The cores that this process may use, which under Slurm are fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@functools.cache
def hardware() -> dict[str, str | int]:
    """The machine, without its name."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return {
        "cpu": model[1] if model else platform.processor(),
        "cores": cores(),
        "memory_mb": psutil.virtual_memory().total // MB,
        "system": f"{platform.system()} {platform.machine()}",
    }
