"""A user's own `bnb.py` or `compare.py` can hide our package of that name from Python.

The API calls `require` before it imports such a package, to give a clear error. The command line
calls `step_aside`, and so is not disturbed at all. Nothing of ours is imported here, since any of
it may be what is hidden.
"""

import importlib.util
import sys
from collections.abc import Iterable
from pathlib import Path

PACKAGES = ("ealb_core", "instances", "compare", "bnb", "formulations", "certificates")

_ROOT = Path(__file__).resolve().parents[1]
_PACKAGES_OF_SOLVER = {
    **dict.fromkeys(("bnb", "bbr"), ("bnb",)),
    **dict.fromkeys(("cpsat", "mip", "cpsat-paper", "mip-paper"), ("formulations",)),
    "paper": ("bnb", "formulations"),
}


def require(*packages: str) -> None:
    """Raise ImportError if a user's file hides one of these packages. The file is not run."""
    for package in packages:
        if path := _in_the_way(package):
            better = path.with_stem(f"my_{package}").name
            raise ImportError(
                f"{path} hides the package {package!r}, which is a part of ealb; "
                f"rename it, for example to {better}",
                name=package,
            )


def require_solvers(specs: Iterable[object]) -> None:
    """As `require`, for the packages that these solvers need, each given as `NAME[:keys]`."""
    names = (str(spec).partition(":")[0].strip().lower() for spec in specs)
    require(*(package for name in names for package in _PACKAGES_OF_SOLVER.get(name, ())))


def step_aside() -> None:
    """Move each folder with a file that hides one of our packages to the end of `sys.path`.

    Only the command line may do so: in a user's program, it would hide their module from them.
    """
    for package in PACKAGES:
        for entry in list(sys.path):
            path = None if package in sys.modules else _in_the_way(package)
            if path and Path(entry).resolve() == path.parent:
                sys.path.remove(entry)
                sys.path.append(entry)


def _in_the_way(package: str) -> Path | None:
    """The file or folder that `import package` would take for ours."""
    try:
        spec = importlib.util.find_spec(package)
    except ValueError:  # imported already, and not from a file
        return None
    if spec is None or spec.origin is None:
        return None
    file = Path(spec.origin)
    is_folder = spec.submodule_search_locations is not None
    if is_folder and file.resolve().parents[1] == _ROOT:
        return None
    path = file.parent if is_folder else file
    return path.parent.resolve() / path.name
