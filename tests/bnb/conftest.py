"""For planting faults in the engine, and for reading the public sets."""

import sys

import pytest

from bnb.bbr.kernel import bits
from ealb_core import jit
from instances.drafts.reading import Reading
from instances.sets import read_set


@pytest.fixture
def patch(monkeypatch):
    """`monkeypatch.setattr`, with the kernel as plain Python so that it can be patched too."""
    monkeypatch.setattr(jit, "COMPILED", False)
    monkeypatch.setattr(bits, "leading_zeros", lambda word: 64 - (int(word) % 2**64).bit_length())
    monkeypatch.setattr(bits, "trailing_zeros", lambda w: (int(w) & -int(w)).bit_length() - 1)
    for name, module in [*sys.modules.items()]:
        for attribute, value in [*vars(module).items()] if name.startswith("bnb.bbr") else ():
            if hasattr(value, "py_func"):
                monkeypatch.setattr(module, attribute, value.py_func)
    return monkeypatch.setattr


@pytest.fixture
def published(data):
    """Gives the lines of a public set. It skips if that is absent, and fails if it is damaged."""

    def entries(name):
        if not (manifest := data / f"{name}.csv").is_file():
            pytest.skip(f"the benchmark data has no {manifest.name}")
        found = read_set([manifest], Reading())
        assert not found.unreadable
        assert any(entry.known.stations for entry in found.entries)
        return found.entries

    return entries
