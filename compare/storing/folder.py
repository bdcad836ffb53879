"""The folder of a study: its runs and certificates, which only ever grow, and `study.json`."""

import errno
import hashlib
import json
import os
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, replace
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

import filelock

from compare.storing.certification import Certification
from compare.storing.records import FORMAT, Plan, Run
from ealb_core.model.errors import InputError, InputWarning
from ealb_core.model.numbers import to_json
from instances.files.saving import replacing, write_file, writing

T = TypeVar("T")

_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)  # as on some network file systems
_MALFORMED = (ValueError, KeyError, TypeError, AttributeError, RecursionError)


class NewerFormatError(InputError):
    """The results are from a later release."""


class Store:
    """A study's folder. Reading needs no lock, and writing happens inside `locked`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._runs = folder / "runs.jsonl"
        self._certifications = folder / "certificates.jsonl"
        self._plan = folder / "study.json"

    @contextmanager
    def locked(self, say: Callable[[str], None]) -> Iterator[None]:
        """Have the folder to ourselves. The lock is freed however its holder ends."""
        with writing(self.folder):
            self.folder.mkdir(parents=True, exist_ok=True)
            try:
                lock = self._acquire(filelock.FileLock(self.folder / ".lock"), say)
            except (OSError, UserWarning) as error:
                if isinstance(error, OSError) and error.errno not in _NO_LOCKS:
                    raise
                lock = self._acquire(filelock.SoftFileLock(self.folder / ".soft.lock"), say)
        try:
            yield
        finally:
            lock.release()

    def _acquire(
        self, lock: filelock.BaseFileLock, say: Callable[[str], None]
    ) -> filelock.BaseFileLock:
        with warnings.catch_warnings():
            # After this warning some versions fall back on a lock that lets a second holder in.
            warnings.filterwarnings("error", "flock not supported", UserWarning)
            try:
                lock.acquire(timeout=0)
            except filelock.Timeout:
                # Without the system's locks, one left by a study on another machine stays.
                advice = f"If none is, remove {lock.lock_file}."
                say(f"Another study is writing to {self.folder}; waiting for it to end. {advice}")
                lock.acquire()
        return lock

    def append(self, run: Run) -> None:
        """Add a run."""
        _append(self._runs, run.to_dict())

    def runs(self, *, balances: bool = True) -> list[Run]:
        """Every whole run, oldest first. Without `balances` that takes half the time."""
        dropped: dict[str, Any] = {} if balances else {"operations": []}
        return _read_lines(self._runs, lambda data: Run.from_dict(data | dropped), "run")

    def keep(self, record: Certification, content: bytes) -> Certification:
        """Add a certificate and its record. The name comes from the content, so none is lost."""
        if content:
            stem = re.sub(r"[^A-Za-z0-9_-]+", "_", record.instance)[:80].lstrip("-")
            record = replace(record, file=f"certificates/{stem}.{record.sha256[:10]}.json.gz")
            with replacing(self.folder / record.file) as draft:
                draft.write_bytes(content)
        _append(self._certifications, {"format": FORMAT, **asdict(record)})
        return record

    def certifications(self) -> list[Certification]:
        """Every record, oldest first, but for those whose file is not what the verifier read."""
        records = _read_lines(self._certifications, Certification.from_dict, "record")
        latest = {record.file or i: record for i, record in enumerate(records)}
        lost = {r.file for r in latest.values() if r.file and not self._is_intact(r)}
        for file in sorted(lost):
            text = f"{self.folder / file}: changed or gone since it was verified, so not used"
            warnings.warn(text, InputWarning, stacklevel=2)
        return [record for record in records if record.file not in lost]

    def _is_intact(self, record: Certification) -> bool:
        path = self.folder / record.file
        try:
            return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == record.sha256
        except OSError:
            return False

    def write_plan(self, plan: Plan) -> None:
        """Say which study the folder's report is of."""
        write_file(self._plan, to_json(plan.to_dict()) + "\n")

    def keep_study_file(self, path: Path, content: bytes) -> None:
        """Keep a copy of the study file under its own name, unless it lies in the folder itself."""
        copy = self.folder / f"{path.stem}.yaml"
        if copy.resolve() != path.resolve():
            with replacing(copy) as draft:
                draft.write_bytes(content)

    def read(self, *, balances: bool = True) -> tuple[Plan, list[Run], list[Certification]]:
        """The latest study, and all stored runs and records of certificates.

        Raises `InputError` if there are none, or if they are of a later format.
        """
        runs, records = self.runs(balances=balances), self.certifications()
        plan = self._read_plan()
        if not runs and (plan is None or any(plan.slots())):  # every solver may be left out
            raise InputError("holds no stored results (runs.jsonl)", file=str(self.folder))
        return plan or Plan.covering(runs), runs, records

    def _read_plan(self) -> Plan | None:
        if not self._plan.is_file():
            return None
        try:
            return Plan.from_dict(_record(self._plan.read_bytes(), self._plan))
        except NewerFormatError:
            raise
        except _MALFORMED:
            cause = "is damaged; remove it, and the report is made from runs.jsonl alone"
            raise InputError(cause, file=str(self._plan)) from None


def _append(path: Path, record: Mapping[str, Any]) -> None:
    """On a line of its own, even if the last line was cut short."""
    with writing(path), path.open("a+b") as file:
        if file.tell():
            file.seek(-1, os.SEEK_END)
            if file.read(1) != b"\n":
                file.write(b"\n")
        file.write(to_json(record).encode() + b"\n")


def _read_lines(path: Path, parse: Callable[[Any], T], noun: str) -> list[T]:
    """A damaged line is passed over, and left as it is."""
    if not path.is_file():
        return []
    found, damaged = [], []
    with path.open("rb") as file:
        for number, line in enumerate(file, 1):
            try:
                found += [parse(_record(line, path))] if line.strip() else []
            except NewerFormatError:
                raise
            except _MALFORMED:
                damaged.append(str(number))
    if damaged:
        text = f"{path}: line {', '.join(damaged[:10])}: not a whole {noun}, so not used"
        warnings.warn(text, InputWarning, stacklevel=3)
    return found


def _record(text: bytes, path: Path) -> Any:
    data = json.loads(text, parse_float=Decimal)
    if data["format"] > FORMAT:
        cause = f"has format {data['format']}, and this release reads up to {FORMAT}; upgrade ealb"
        raise NewerFormatError(cause, file=str(path))
    return data
