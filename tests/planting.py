"""Planting a fault in a module that is plain Python, by a change to its text."""

import inspect
import types


def plant(monkeypatch, module, sound, unsound):
    """Give the module's functions and methods the code that has `unsound` in place of `sound`."""
    source, changed = inspect.getsource(module), {"__name__": module.__name__}
    assert source.count(sound) == 1
    exec(source.replace(sound, unsound), changed)

    def replace_code(old, new):
        for name, value in old.items():
            if getattr(value, "__module__", None) != module.__name__:
                continue
            if isinstance(value, types.FunctionType):
                monkeypatch.setattr(value, "__code__", new[name].__code__)
            elif isinstance(value, type):
                replace_code(vars(value), vars(new[name]))

    replace_code(vars(module), changed)
