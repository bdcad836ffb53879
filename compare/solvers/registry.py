"""The solvers' names, and loading the solver that a SPEC, `NAME[:key=value,…]`, names."""

import contextlib
import functools
import hashlib
import importlib
import importlib.machinery
import importlib.util
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType

from compare.solvers.fingerprint import files_hash, source_hash
from ealb_core.answers.result import Result
from ealb_core.model.errors import InputError, quote, suggest
from ealb_core.model.instance import Instance
from ealb_core.processes.supervisor import preload
from ealb_core.solving.attempt import Options

# Each module has `solve(instance, options)` and `settings(pairs)`. It may also have
# `warm_up(say, pairs)` and `refusal(instance)`.
BUILT_IN = {
    "bnb": "bnb.paper",
    "bbr": "bnb.bbr",
    "cpsat": "formulations.backends.cpsat",
    "mip": "formulations.backends.mip",
}
DEFAULT_SOLVERS = ("bnb", "bbr", "cpsat", "mip")
# The keys that give the paper's model (7)–(15) to a back end as it stands.
PAPER_KEYS = {"model": "paper", "tighten": "false"}
PAPER_MODELS = {"cpsat-paper": "cpsat", "mip-paper": "mip"}
GROUPS = {"paper": ("bnb", *PAPER_MODELS)}


@dataclass(frozen=True)
class Solver:
    """A solver that has been imported, with keys that it accepts."""

    spec: str
    name: str
    params: Mapping[str, str]
    function: Callable[[Instance, Options], Result]
    module: ModuleType | None = None

    @property
    def built_in(self) -> bool:
        """Whether it is one of ours, which all obey `Options.stop`."""
        return self.name in BUILT_IN

    @property
    def threads(self) -> int:
        """How many threads it was told to use."""
        threads = self.params.get("threads", "1")
        return int(threads) if threads.isdecimal() else 1

    @property
    def takes_seeds(self) -> bool:
        """Whether a study's seeds reach it, as the key `seed`. A seed in its SPEC stays."""
        if "seed" in self.params:
            return False
        try:
            if self.built_in and self.module:
                self.module.settings({**self.params, "seed": "1"})
        except InputError:
            return False
        return True

    def seeded(self, seed: int | None) -> "Solver":
        """The solver with this seed, if there is one and it takes one."""
        if seed is None or not self.takes_seeds:
            return self
        return replace(self, params={**self.params, "seed": str(seed)})

    def warm_up(self, say: Callable[[str], None] = lambda _: None) -> None:
        """Do any one-time compilation now, so that it is in nobody's seconds."""
        if self.built_in and (warm_up := getattr(self.module, "warm_up", None)):
            warm_up(say, self.params)
        if self.name in PAPER_MODELS.values():  # their back ends run in a child process
            preload(functools.partial(_import, BUILT_IN[self.name]))

    def refusal(self, instance: Instance) -> str | None:
        """Why it does not take this instance, or None if it does."""
        refusal = getattr(self.module, "refusal", None) if self.built_in else None
        return refusal(instance) if refusal else None

    def fingerprint(self) -> str:
        """A hash of the solver's code. Stored runs of other code are not taken for its own."""
        if self.built_in:
            return source_hash(BUILT_IN[self.name], "compare.solvers.execute")
        file = getattr(self.module, "__file__", None)
        return files_hash([Path(file)] if file and os.path.isfile(file) else [])


def _import(name: str) -> None:
    importlib.import_module(name)


def load(spec: str, folder: Path | None = None) -> Solver:
    """Import the solver that `spec` names, and check its keys. Raises `InputError`.

    A plug-in is imported from the Python path, or else from `folder` or the current folder.
    """
    try:
        name, params = parse(spec)
        if members := GROUPS.get(name.lower()):
            raise InputError(
                f"is the group of {', '.join(members)}, which only a list of solvers takes, "
                "and without keys; name one of those solvers"
            )
        if name not in BUILT_IN:
            return Solver(spec, name, params, *_plug_in(name, folder))
        _allow_late_imports()
        module = importlib.import_module(BUILT_IN[name])
        module.settings(params)
        return Solver(spec, name, params, module.solve, module)
    except InputError as error:
        raise InputError(error.cause, place=f"solver {quote(spec)}") from None


def _allow_late_imports() -> None:
    """Let OR-Tools be imported by a thread that has outlived the main one.

    It imports `concurrent.futures.thread`, whose exit handler Python then refuses to register.
    """
    try:
        _import("concurrent.futures.thread")
    except RuntimeError:
        names = vars(threading)
        register, names["_register_atexit"] = names["_register_atexit"], lambda _: None
        try:
            _import("concurrent.futures.thread")
        finally:
            names["_register_atexit"] = register


def expand(specs: Iterable[str]) -> list[str]:
    """Each SPEC once, with groups and lists such as `bnb,bbr` replaced by their members."""
    found: list[str] = []
    for spec in specs:
        if not isinstance(spec, str) or ":" in spec:
            found.append(spec)
            continue
        for name in spec.split(","):  # without keys, a comma can only stand between two names
            found += GROUPS.get(name.strip().lower(), [name.strip()])
    return list(dict.fromkeys(found))


def parse(spec: str) -> tuple[str, dict[str, str]]:
    """The name and the keys, with `cpsat-paper` and `mip-paper` written out.

    Raises `InputError` if the keys are not `key=value` pairs, each given once.
    """
    if not isinstance(spec, str):
        raise InputError("name a solver by text, such as 'bbr' or 'my_module.my_function'")
    name, _, rest = (part.strip() for part in spec.partition(":"))
    params: dict[str, str] = {}
    for pair in filter(str.strip, rest.split(",")):
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not (key and equals):
            raise InputError(f"{quote(pair)} should be key=value")
        if key in params:
            raise InputError(f"the key {quote(key)} is repeated")
        params[key] = value
    if base := PAPER_MODELS.get(name.lower()):
        for key, value in PAPER_KEYS.items():
            if params.get(key, value).lower() != value:
                raise InputError(f"{name} always has {key}={value}; for another, name {base}")
        return base, params | PAPER_KEYS
    return name.lower() if name.lower() in BUILT_IN else name, params


def _plug_in(
    name: str, folder: Path | None
) -> tuple[Callable[[Instance, Options], Result], ModuleType]:
    module_name, _, function_name = name.rpartition(".")
    if not module_name:
        hint = suggest(name, [*BUILT_IN, *PAPER_MODELS, *GROUPS])
        raise InputError(f"unknown solver; {hint} (your own is named as module.function)")
    for place in map(os.path.abspath, (folder or os.curdir, os.curdir)):
        if place not in sys.path:
            sys.path.append(place)  # last, so that nothing there hides an installed package
    cause = ""
    for candidate in _importable_as(module_name):
        try:
            with contextlib.redirect_stdout(sys.stderr):
                module = candidate()
        except (Exception, SystemExit) as error:
            cause = f"{module_name} cannot be imported: {type(error).__name__}: {error}"
            continue
        if callable(function := getattr(module, function_name, None)):
            return function, module
        cause = f"{module_name} has no function {quote(function_name)}"
    raise InputError(cause)


def _importable_as(name: str) -> Iterator[Callable[[], ModuleType]]:
    """The usual import, and then each module that it hides, as our `bnb` does a user's `bnb.py`."""
    yield lambda: importlib.import_module(name)
    top, dot, rest = name.partition(".")
    if top not in sys.modules:
        return
    seen = {os.path.realpath(getattr(sys.modules[top], "__file__", None) or "")}
    for entry in [entry for entry in sys.path if isinstance(entry, str)]:
        spec = importlib.machinery.PathFinder.find_spec(top, [entry])
        if spec and spec.origin and (file := os.path.realpath(spec.origin)) not in seen:
            seen.add(file)
            yield functools.partial(_import_aside, top, file, dot + rest)


def _import_aside(top: str, file: str, rest: str) -> ModuleType:
    """Import a file under a name of its own, which leaves `top` to the module that has it."""
    alias = f"_{top}_{hashlib.sha256(os.fsencode(file)).hexdigest()[:8]}"
    if alias not in sys.modules:
        spec = importlib.util.spec_from_file_location(alias, file)
        assert spec and spec.loader
        sys.modules[alias] = module = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except BaseException:
            del sys.modules[alias]
            raise
    return importlib.import_module(alias + rest)
