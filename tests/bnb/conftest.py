"""For planting faults in the engine."""

import sys

import pytest

from bnb.bbr.kernel import bits
from ealb_core import jit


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
