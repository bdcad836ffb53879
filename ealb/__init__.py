"""Exact solvers and a validation bench for assembly line balancing with enclaves.

The public API is `__all__`. Names are imported on first use, which keeps `ealb --help` quick.
"""

import importlib
from typing import TYPE_CHECKING

from ealb import name_clash

if TYPE_CHECKING:
    from certificates.prover.budget import NoProofError
    from certificates.verifier import Verification
    from compare.judging.comparison import Comparison
    from compare.judging.verdicts import Verdict
    from ealb.api.assignments import (
        Alternatives,
        Assessment,
        alternatives,
        check_assignment,
        read_assignment,
    )
    from ealb.api.certificates import certify, verify
    from ealb.api.files import export, read, read_balance, write
    from ealb.api.reports import report
    from ealb.api.sets import generate
    from ealb.api.smoothing import smooth
    from ealb.api.solving import check, measure, solve
    from ealb.api.studies import compare, study
    from ealb.pictures import plot, plot_graph, plot_loads
    from ealb.pictures.search_tree import plot_search
    from ealb.spreadsheets import write_result
    from ealb_core.answers.balance import Balance, Placement
    from ealb_core.answers.checker import Violation
    from ealb_core.answers.measures import Measures
    from ealb_core.answers.result import Objective, Result, Smoothing, Status
    from ealb_core.model.errors import InputError, InputWarning
    from ealb_core.model.instance import Enclave, Instance, Kind, Operation
    from ealb_core.solving.attempt import Options

__all__ = [
    "Alternatives",
    "Assessment",
    "Balance",
    "Comparison",
    "Enclave",
    "InputError",
    "InputWarning",
    "Instance",
    "Kind",
    "Measures",
    "NoProofError",
    "Objective",
    "Operation",
    "Options",
    "Placement",
    "Result",
    "Smoothing",
    "Status",
    "Verdict",
    "Verification",
    "Violation",
    "alternatives",
    "certify",
    "check",
    "check_assignment",
    "compare",
    "export",
    "generate",
    "measure",
    "plot",
    "plot_graph",
    "plot_loads",
    "plot_search",
    "read",
    "read_assignment",
    "read_balance",
    "report",
    "smooth",
    "solve",
    "study",
    "verify",
    "write",
    "write_result",
]

_HOMES = {
    "certificates.prover.budget": ("NoProofError",),
    "compare.judging.comparison": ("Comparison",),
    "compare.judging.verdicts": ("Verdict",),
    "ealb.api.assignments": (
        "Alternatives",
        "Assessment",
        "alternatives",
        "check_assignment",
        "read_assignment",
    ),
    "ealb.api.certificates": ("certify", "verify"),
    "ealb.api.files": ("export", "read", "read_balance", "write"),
    "ealb.api.sets": ("generate",),
    "ealb.api.smoothing": ("smooth",),
    "ealb.api.solving": ("check", "measure", "solve"),
    "ealb.api.studies": ("compare", "study"),
    "ealb.api.reports": ("report",),
    "ealb.spreadsheets": ("write_result",),
    "ealb.pictures": ("plot", "plot_graph", "plot_loads"),
    "ealb.pictures.search_tree": ("plot_search",),
    "ealb_core.answers.balance": ("Balance", "Placement"),
    "ealb_core.answers.checker": ("Violation",),
    "ealb_core.answers.measures": ("Measures",),
    "certificates.verifier": ("Verification",),
    "ealb_core.model.errors": ("InputError", "InputWarning"),
    "ealb_core.model.instance": ("Enclave", "Instance", "Kind", "Operation"),
    "ealb_core.answers.result": ("Objective", "Result", "Smoothing", "Status"),
    "ealb_core.solving.attempt": ("Options",),
}

if not TYPE_CHECKING:  # or type checkers would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'ealb' has no attribute {name!r}")
        home = next(module for module, names in _HOMES.items() if name in names)
        package = home.partition(".")[0]
        name_clash.require("ealb_core", "instances", "compare" if package == "ealb" else package)
        globals()[name] = value = getattr(importlib.import_module(home), name)
        return value


def __dir__() -> list[str]:
    return list(__all__)
