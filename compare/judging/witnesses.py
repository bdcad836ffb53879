"""Which proofs are independent: two that rest on the same code are one witness."""

import itertools
from collections.abc import Sequence

from compare.solvers import registry
from ealb_core.answers.result import SHARED_TEST, Result, Status

BACK_END = "back end"
PREPARATION = "preparation"
UNRECORDED = "not recorded"
CERTIFICATE = "certificate"

# Why there are not two independent proofs, and what each phrase means.
DOUBTS = {
    "no proof": "no solver gave a proof within the limits",
    "only the manifest": "the manifest has a value, and no solver proved it",
    "one solver": "only one solver gave a proof; its SPECs and repeats count once",
    "shared preparation": "the preparation that cpsat and mip share gave the proof, not a back end",
    "shared test": "the proof is from the one test that all the built-in solvers share",
    "origin not recorded": "the runs do not say whether the shared preparation gave the proof",
}
_SHARED = {
    PREPARATION: "shared preparation",
    SHARED_TEST: "shared test",
    UNRECORDED: "origin not recorded",
}
_BY_MODULE = {f"{module}.solve": name for name, module in registry.BUILT_IN.items()}


def proved_by(result: Result) -> str:
    """What gave the proof, as far as is known. Empty without a proof."""
    if not result.proved or result.proved_by:
        return result.proved_by if result.proved else ""
    name = solver_name(result.solver)
    if name not in registry.BUILT_IN:
        return "plug-in"
    # Older stored runs lack the field, and most of them had only one way to a proof.
    if result.status is Status.INFEASIBLE:
        return SHARED_TEST
    if name in ("bnb", "bbr"):
        return "search"
    loose = registry.parse(result.solver)[1].get("tighten", "").lower() == "false"
    return BACK_END if loose else UNRECORDED


def weigh(results: Sequence[Result], *, in_manifest: bool) -> tuple[bool, str]:
    """Whether there are two independent proofs, and then whose; or else a key of `DOUBTS`."""
    proofs = list(dict.fromkeys((solver_name(r.solver), _shared(r)) for r in results if r.proved))
    for (one, shared), (other, other_shared) in itertools.combinations(proofs, 2):
        if one != other and not _overlap(shared, other_shared):
            return True, f"{one} and {other}"
    if in_manifest:
        return (
            (True, f"{proofs[0][0]} and the manifest") if proofs else (False, "only the manifest")
        )
    if len({name for name, _ in proofs}) > 1:
        return False, _SHARED[next(shared for _, shared in proofs if shared)]
    return False, "one solver" if proofs else "no proof"


def solver_name(spec: str) -> str:
    """The solver whose code a SPEC runs, whatever its keys and however it is spelled."""
    name = registry.parse(spec.partition(":")[0])[0]
    return _BY_MODULE.get(name, name)


def _shared(result: Result) -> str:
    """The shared code that the proof may rest on. A plug-in can pass such a proof on, too."""
    return source if (source := proved_by(result)) in _SHARED else ""


def _overlap(one: str, other: str) -> bool:
    return bool(one) and (one == other or {one, other} == {PREPARATION, UNRECORDED})
