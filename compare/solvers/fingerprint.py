"""The hash of the source that can change a run's answer.

A stored run is reused only under the same hash. So the hash covers a solver's package and all of
ours that it imports, however indirectly, and no more: an edit to a reader, a report or another
solver repeats no run. What a reader makes of a file is covered by the instance's own digest.
"""

import ast
import functools
import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]  # our packages lie here, side by side
OUR_PACKAGES = ("certificates", "bnb", "formulations", "instances", "ealb_core", "compare")


def source_hash(*modules: str) -> str:
    """A hash of these modules or whole packages of ours, and of all of ours that they import."""
    return files_hash(source_files(*modules))


def files_hash(files: Iterable[Path]) -> str:
    """A short hash of the files' contents, in the order given."""
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]


def source_files(*modules: str) -> list[Path]:
    """The files that `source_hash` covers, in sorted order."""
    waiting: list[Path] = []
    for module in modules:
        waiting += _files_run_by(module)
        waiting += ROOT.joinpath(*module.split(".")).rglob("*.py")
    found: set[Path] = set()
    imported: set[str] = set()
    while waiting:
        file = waiting.pop()
        if file not in found:
            found.add(file)
            for module in set(_imported_by(file.read_bytes())) - imported:
                imported.add(module)
                waiting += _files_run_by(module)
    return sorted(found)


def _files_run_by(module: str) -> Iterator[Path]:
    """The file of a module of ours, and the `__init__.py` of each package above it."""
    parts = module.split(".")
    if parts[0] not in OUR_PACKAGES:
        return
    for depth in range(1, len(parts) + 1):
        path = ROOT.joinpath(*parts[:depth])
        yield from filter(Path.is_file, (path / "__init__.py", path.with_suffix(".py")))


@functools.cache
def _imported_by(source: bytes) -> tuple[str, ...]:
    """Each dotted name that the source imports, inside functions too. Some are not modules."""
    names: list[str] = []
    for node in _statements(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    return tuple(names)


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """What is inside the node, at any depth. Expressions are left out, as none holds an import."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield child
            yield from _statements(child)
