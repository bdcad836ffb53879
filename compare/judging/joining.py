"""Several studies as one, so that all their runs on an instance are judged together.

Each solver keeps a column and a time limit of its own. Instances are matched by their content.
"""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import fields, replace
from typing import TypeVar

from compare.judging.comparison import Comparison, JoinedStudy
from compare.judging.rows import ResultRow, judge_row
from compare.storing.records import Plan, Run, Subject
from ealb_core.model.errors import InputError
from instances.files.known import Known, Optimum

T = TypeVar("T")
_RowsByStudy = dict[str, ResultRow]  # one instance's row in each study that has it, by its label


def join(comparisons: Mapping[str, Comparison]) -> Comparison:
    """The studies, given by their labels, as one. Raises InputError if their objectives differ."""
    plans = {label: comparison.plan for label, comparison in comparisons.items()}
    if len({plan.conditions.objective for plan in plans.values()}) > 1:
        asked = (f"{label} has {plan.conditions.objective}" for label, plan in plans.items())
        raise InputError(f"studies with different objectives cannot be joined: {', '.join(asked)}")
    studies = _name_solvers(plans)
    instances, notes = _match_instances(comparisons)
    subjects = [_subject(name, rows, studies) for name, rows in instances.items()]
    plan = _plan(plans, studies, subjects)
    notes += [
        f"The studies' manifests differ on the optimum of {name}, and the first is used."
        for name, rows in instances.items()
        if any(len(_stated(rows, optimum.name)) > 1 for optimum in fields(Known))
    ]
    missing = [
        replace(slot, solver=study.names[slot.solver])
        for study in studies
        for slot in comparisons[study.label].missing_slots
    ]
    return Comparison(
        plan=plan,
        rows=[_row(plan, subject, instances[subject.name], studies) for subject in subjects],
        missing=len(missing),
        unused=sum(comparison.unused for comparison in comparisons.values()),
        missing_slots=missing,
        studies=studies,
        joining_warnings=notes,
    )


def _name_solvers(plans: Mapping[str, Plan]) -> list[JoinedStudy]:
    """A name that several studies have gets each one's label: `bbr (before)` and `bbr (after)`."""
    uses = Counter(name for plan in plans.values() for name in plan.solvers)
    taken = {name for name in uses if uses[name] == 1}
    studies = []
    for label, plan in plans.items():
        names = {}
        for name in plan.solvers:
            names[name] = name if uses[name] == 1 else _labelled(name, label, taken)
            taken.add(names[name])
        studies.append(JoinedStudy(label, plan.conditions, names))
    return studies


def _labelled(name: str, label: str, taken: Container[str]) -> str:
    name = f"{name} ({label})"
    return _labelled(name, label, taken) if name in taken else name


def _match_instances(
    comparisons: Mapping[str, Comparison],
) -> tuple[dict[str, _RowsByStudy], list[str]]:
    """The instances by their names in the joined study, and a warning for each name changed."""
    instances: dict[str, _RowsByStudy] = {}
    names_of_content: dict[str, list[str]] = {}
    notes = []
    for label, comparison in comparisons.items():
        own_names = {row.subject.name for row in comparison.rows}
        for row in comparison.rows:
            name, same = row.subject.name, names_of_content.setdefault(row.subject.digest, [])
            # A study may have one content under several names. Each then goes to its namesake.
            free = [n for n in same if label not in instances[n] and n not in own_names]
            if name in same and label not in instances[name]:
                instances[name][label] = row
            elif free:
                instances[free[0]][label] = row
            else:
                if name in instances:
                    name = _labelled(name, label, instances.keys() | own_names)
                    notes.append(f"{row.subject.name} has other content in {label}: see {name}.")
                instances[name] = {label: row}
                same.append(name)
    return instances, notes


def _subject(name: str, rows: _RowsByStudy, studies: Sequence[JoinedStudy]) -> Subject:
    """The instance with all that any study knows of it. Where two differ, the first wins."""
    subjects = [row.subject for row in rows.values()]
    left_out: dict[str, str] = {}
    for study in studies:
        if row := rows.get(study.label):
            left_out |= {study.names[own]: why for own, why in row.subject.left_out.items()}
        else:
            left_out |= dict.fromkeys(study.names.values(), f"not in the study {study.label}")
    factors = {key: value for s in reversed(subjects) for key, value in s.factors.items()}
    stated = {
        key: value
        for subject in reversed(subjects)
        for key, value in subject.factors.items()
        if key not in subject.computed
    }
    return replace(
        subjects[0],
        name=name,
        known=Known(*(next(iter(_stated(rows, optimum.name)), None) for optimum in fields(Known))),
        left_out=left_out,
        factors=factors | stated,
        computed=tuple(key for key in factors if key not in stated),
    )


def _stated(rows: _RowsByStudy, measure: str) -> list[Optimum]:
    """The different optima that the studies' manifests give for this measure."""
    optima = _each_once(getattr(row.subject.known, measure) for row in rows.values())
    return [optimum for optimum in optima if optimum is not None]


def _plan(
    plans: Mapping[str, Plan], studies: Sequence[JoinedStudy], subjects: Sequence[Subject]
) -> Plan:
    """The limits and the shift are those of the first study."""
    first = next(iter(plans.values()))
    solvers = [(plans[s.label], own, name) for s in studies for own, name in s.names.items()]
    return replace(
        first,
        subjects=subjects,
        solvers={name: plan.solvers[own] for plan, own, name in solvers},
        origins={name: plan.origin_of(own) for plan, own, name in solvers},
        repeat=max(plan.repeat for plan in plans.values()),
        unreadable=_each_once(error for plan in plans.values() for error in plan.unreadable),
        certify=next((plan.certify for plan in plans.values() if plan.certify), None),
        seeds=_each_once(seed for plan in plans.values() for seed in plan.seeds),
        by=_each_once(factor for plan in plans.values() for factor in plan.by),
    )


def _row(
    plan: Plan, subject: Subject, rows: _RowsByStudy, studies: Sequence[JoinedStudy]
) -> ResultRow:
    repeats = {
        study.names[own]: [_renamed(run, study.names[own], subject) for run in runs]
        for study in studies
        if study.label in rows
        for own, runs in rows[study.label].repeats.items()
    }
    certificates = [row.certificate for row in rows.values() if row.certificate]
    row = judge_row(plan, subject, repeats, certificates)
    failure = next((row.uncertified for row in rows.values() if row.uncertified), "")
    return replace(row, uncertified="" if row.certified else failure)


def _renamed(run: Run, solver: str, subject: Subject) -> Run:
    """The run keeps its origin, so that one solver in two studies still gives one proof."""
    slot = replace(run.slot, subject=subject, solver=solver, origin=run.origin)
    result = replace(run.result, solver=solver, instance=subject.name)
    return replace(run, slot=slot, result=result)


def _each_once(items: Iterable[T]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(items))
