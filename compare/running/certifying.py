"""Certifying what a study's solvers claim: one certificate an instance, written and verified.

This comes after all runs. `best_claim` joins an instance's runs into one claim, and a `CertifyJob`
has it proved and verified in a host.
"""

import functools
import hashlib
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from certificates.files import read_certificate, write_certificate
from compare.running.code import Code
from compare.running.host import isolated, temporary_folder
from compare.solvers.fingerprint import source_hash
from compare.storing.certification import Certification, Claim
from compare.storing.records import Run
from ealb_core.answers.result import Result, Status
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.model.limits import MB
from ealb_core.processes.supervisor import preload


def best_claim(runs: Iterable[Run]) -> Result | None:
    """The best valid balance, with the highest bound that it leaves standing.

    Its `solver` is the SPEC behind that bound, since in a study file any solver may be named `bbr`.
    """
    results = [replace(run.result, solver=run.origin.spec) for run in runs]
    # The prover tests the claim of any solver but `bbr` first, so `bbr` is named where it agrees.
    results.sort(key=lambda r: r.solver != "bbr")
    best = min((r for r in results if r.value), key=lambda r: r.value or 0, default=None)
    if best is None and (denials := [r for r in results if r.status is Status.INFEASIBLE]):
        return denials[0]
    bounds = [r for r in results if r.lower_bound is not None]
    if not bounds:
        return None
    standing = [r for r in bounds if not best or (r.lower_bound or 0) <= (best.value or 0)]
    top = max(standing or bounds, key=lambda r: r.lower_bound or 0)
    if best is None:
        return replace(top, status=Status.UNKNOWN)
    bound = top.lower_bound if standing else best.value
    status = Status.OPTIMAL if bound == best.value else Status.FEASIBLE
    return replace(best, status=status, lower_bound=bound, solver=top.solver if standing else "")


def claim_of(result: Result | None) -> Claim:
    """What the result says, without the balance itself."""
    if result is None or result.status is Status.INFEASIBLE:
        return Claim(infeasible=result is not None)
    return Claim(result.lower_bound, result.value)


def is_done(wanted: Certification, stored: Sequence[Certification]) -> bool:
    """Whether this code has established as much already, or has had the same try at it."""
    question = wanted.instance_hash, wanted.objective, wanted.code
    return any(
        (record.asked, record.allowance) == (wanted.asked, wanted.allowance)
        or (not record.failure and record.established.covers(wanted.asked))
        for record in stored
        if (record.instance_hash, record.objective, record.code) == question
    )


def prover_code() -> Code:
    """The hash of the prover and the verifier, which is stored with each certificate."""
    return Code(source_hash("certificates.prover", "certificates.verification"))


def warm_up(say: Callable[[str], None]) -> None:
    """Do the one-time compilation of the prover and the verifier."""
    import certificates.prover  # Numba is slow to import

    certificates.prover.warm_up(say)


@dataclass(frozen=True)
class CertifyJob:
    """A record to fill in. The verifier reads the very file that is kept, in a process apart."""

    record: Certification
    instance: Instance
    claim: Result | None
    code: Code

    def perform(self) -> tuple[Certification, bytes]:
        """The record and the certificate's file, in a host."""
        preload(_loaded).must_match(self.code, "certifying")
        if self.claim is None:
            return self.fail("no solver gave a bound")
        record, limits = self.record, self.record.allowance
        with temporary_folder() as folder:
            path = Path(folder, "certificate.json.gz")
            for name, work in (("write", self._write), ("verify", self._verify)):
                timed = functools.partial(_timed, work, path)
                ended = isolated(timed, limits.time_limit, limits.memory_limit)
                outcome, seconds = ended.answer or (ended.failure, ended.wall_seconds)
                record = replace(
                    record,
                    peak_memory_mb=max(record.peak_memory_mb, round(ended.peak_memory / MB, 1)),
                    **{f"{name}_seconds": round(seconds, 6)},  # type: ignore[arg-type]
                )
                if isinstance(outcome, str):
                    stage = "the verifier: " if name == "verify" else ""
                    return replace(record, failure=stage + outcome), b""
            content = path.read_bytes()
        assert isinstance(outcome, Claim)
        sha256 = hashlib.sha256(content).hexdigest()
        return replace(record, established=outcome, sha256=sha256, size=len(content)), content

    def fail(self, cause: str) -> tuple[Certification, bytes]:
        """The record of a try that gave no certificate."""
        return replace(self.record, failure=cause), b""

    def _write(self, path: Path) -> str | None:
        import certificates.prover

        assert self.claim
        limits = self.record.allowance
        try:
            made = certificates.prover.certify(
                self.instance, self.claim, limits.time_limit, limits.memory_limit
            )
        except certificates.prover.NoProofError as error:
            return str(error) or "no proof was found"
        write_certificate(made, path)
        return None

    def _verify(self, path: Path) -> Claim | str:
        from certificates.verifier import verify

        found = verify(self.instance, read_certificate(path))
        if not found.verified:
            return f"refused: {found.reason}"
        if found.objective != self.record.objective:
            return f"the certificate is for objective {found.objective}"
        return Claim(found.lower_bound, found.value, found.infeasible)


def _timed(work: Callable[[Path], object], path: Path) -> tuple[object, float]:
    """What the work gives, or as text what it raises; and its seconds."""
    began = time.perf_counter()
    try:
        outcome = work(path)
    except InputError as error:
        outcome = error.cause
    except MemoryError:
        outcome = "out of memory"
    except Exception as error:
        outcome = f"{type(error).__name__}: {error}"
    return outcome, time.perf_counter() - began


@functools.cache
def _loaded() -> Code:
    code = prover_code()
    warm_up(lambda _: None)
    return code
