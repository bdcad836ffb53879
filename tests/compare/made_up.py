"""Studies with made-up answers, for the tests of judging and reporting. No solver runs."""

import csv
from dataclasses import replace

from compare.judging.comparison import Comparison
from compare.storing.certification import Certification
from compare.storing.folder import Store
from compare.storing.records import (
    Allowance,
    Conditions,
    Origin,
    Plan,
    Run,
    Slot,
    SolverKind,
    Subject,
    Unchecked,
    Usage,
)
from ealb import Result
from instances.files.known import Known

_NO_SLOT = Slot(Subject("", "", 0, Known()), "", "", Conditions())


def answer(status, value=None, bound=None, seconds=1.0, *, cpu=None, run=None, **result):
    """A checked run. `run` has further fields of `Run`, and `result` those of `Result`."""
    usage = Usage(seconds, seconds if cpu is None else cpu, hardware={"cpu": "one"})
    made = Result(status, None, bound, value, seconds=seconds, **result)
    return Run(_NO_SLOT, made, **{"usage": usage, **(run or {})})


def optimum(value, seconds=1.0, proved_by="search", **others):
    return answer("optimal", value, value, seconds, proved_by=proved_by, **others)


def count(value, *, optimal=False, bound=None, seconds=None):
    """A bare count. `seconds` are those of a published table."""
    stated = Unchecked(value, value if optimal else bound, optimal, seconds=seconds)
    return answer("unknown", run={"unchecked": stated})


def program(code="program"):
    return Origin(SolverKind.PROGRAM, f"./{code}", code)


def published():
    return Origin(SolverKind.PUBLISHED, "table.csv", "table")


def subject(name, known=None, **fields):
    usual = {"digest": name, "factors": {"operations": 2}}
    return Subject(name, operations=2, known=Known(known), **usual | fields)


def records(answers, subjects=None, time_limit=10, **plan_fields):
    """The plan and its runs. `answers` has, for each solver, its runs in the order of its slots."""
    size = len(next(iter(answers.values())))
    subjects = subjects or [subject(f"i{number}") for number in range(size)]
    conditions = Conditions(time_limit=time_limit)
    plan = Plan(subjects, dict.fromkeys(answers, ""), conditions, **plan_fields)
    waiting = {name: iter(runs) for name, runs in answers.items()}
    runs = []
    for slot in plan.slots():
        if run := next(waiting[slot.solver], None):
            result = replace(run.result, solver=slot.solver, instance=slot.subject.name)
            runs.append(replace(run, slot=slot, result=result))
    return plan, runs


def study(answers, subjects=None, certified=None, **plan_fields):
    """The judged study. `certified` is the `Claim` that is verified for the first instance."""
    plan, runs = records(answers, subjects, **plan_fields)
    first, objective = plan.subjects[0], plan.conditions.objective
    kept = Certification(first.name, first.digest, objective, "", Allowance(), certified, certified)
    return Comparison.of(plan, runs, [kept] if certified else [])


def store(folder, answers, subjects=None, **plan_fields):
    """Store the study in the folder, and give the folder."""
    plan, runs = records(answers, subjects, **plan_fields)
    folder.mkdir(parents=True)
    Store(folder).write_plan(plan)
    for run in runs:
        Store(folder).append(run)
    return folder


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
