"""Which stored run answers each slot of a plan. Resuming and reporting both go by this."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from compare.storing.records import Plan, Run, Slot


@dataclass(frozen=True)
class Matching:
    """A plan's slots, in running order, held against the stored runs."""

    found: list[tuple[Slot, Run]]  # a run keeps the slot, and so the limit, that it was made with
    missing: list[Slot]
    unused: int  # stored runs that answer no slot, not counting those that a later one replaced


def match_runs(plan: Plan, stored: Iterable[Run]) -> Matching:
    """Find each slot's run among the `stored` ones, which come oldest first.

    That is the latest run made for just that slot. Failing that, it is the latest that ended with a
    proof under a shorter time limit, since more time would not have changed it.
    """
    latest: dict[str, Run] = {}
    proofs: dict[str, str] = {}  # a key without the time limit → the key of the run
    limit = plan.conditions.time_limit or math.inf
    for run in stored:
        key = run.slot.key
        latest[key] = run
        if (run.slot.conditions.time_limit or math.inf) < limit and _ended_with_proof(run):
            proofs[_key_without_limit(run.slot)] = key

    found, missing = [], []
    for slot in plan.slots():
        if run_made := latest.pop(slot.key, None):
            found.append((slot, run_made))
            continue
        earlier = proofs.get(_key_without_limit(slot)) if proofs else None
        if earlier and _ended_with_proof(latest[earlier]):  # --fresh may have replaced the proof
            found.append((slot, latest.pop(earlier)))
        else:
            missing.append(slot)
    return Matching(found, missing, len(latest))


def _ended_with_proof(run: Run) -> bool:
    claimed = run.result.proved or (run.unchecked is not None and run.unchecked.proved)
    return claimed and not run.faults and not run.failure


def _key_without_limit(slot: Slot) -> str:
    return replace(slot, conditions=replace(slot.conditions, time_limit=None)).key
