"""`make compare` proves `quick` with the paper's three solvers, and fails on each planted fault."""

import re

import pytest

import ealb
from instances.drafts.reading import Reading
from instances.sets import read_set
from tests.conftest import ROOT
from tests.validation.faults import FAMILIES, IN_THE_SEARCH, LINES

BACK_ENDS = ("cpsat-paper", "mip-paper")

# The rows of the table in docs/model.md that change an answer, by their first two cells.
CORRECTIONS = {
    "(7)–(15) | no rule against overlap": "no R1",
    "(9) | `=`": "(9) as an equation",
    "(10), (11) | `ceil(s/c)`": "(10), (11) with ceil(s/c)",
    "(12), (15) | conditions on stations": "(12), (15) on stations",
    "(13a), (13b) | no operators": "no eq13",
    "(12), (13), (15), (23) | τ": "(12), (15) with τ for t",
    "(14) | `<`": "(14) without the end stations",
    "strict (15) |": "(15) on the last station",
    "(26) | anything may follow": "(26) ignores share_before after an enclave",
    "(35), (38) | the last operations": "(38) as printed",
    "(37) | `ceil(V/c) + τ`": "(37) without the factor c",
}
IN_EVERY_RUN = {
    *(f"no {rows}" for rows in FAMILIES),
    *CORRECTIONS.values(),
    "(24) refuses an exact fit",
    "(25) lets anything into an enclave",
    "(26) ignores closed",
    "(30) with floor + 1 while work remains",
    "(34) fathoms one station too soon",
    "(35) keeps the older state",
    "(37) lets any block straddle",
    "(38) compares closed with open",
}


@pytest.mark.parametrize(
    "faults",
    [sorted(IN_EVERY_RUN), pytest.param(sorted({*LINES} - IN_EVERY_RUN), marks=pytest.mark.soak)],
    ids=["main", "others"],
)
def test_compare_lays_each_planted_fault_at_the_solvers_that_have_it(faults):
    lines = [ealb.read(f"quick/{LINES[fault]}").replace(name=fault) for fault in faults]
    solvers = {f"tests.validation.faults.planted:solver={s}": s for s in ("bnb", *BACK_ENDS)}
    comparison = ealb.compare(lines, solvers)
    blamed = {
        row.subject.name: {solvers[reason.split()[0]] for reason in row.reasons}
        for row in comparison.disagreements
    }
    in_search = dict(list(IN_THE_SEARCH))
    assert blamed == {fault: {"bnb"} if fault in in_search else {*BACK_ENDS} for fault in faults}
    assert comparison.exit_status == 1


def test_each_correction_names_the_line_that_its_fault_is_planted_on():
    rows = (ROOT / "docs" / "model.md").read_text(encoding="utf-8").splitlines()
    for cells, fault in CORRECTIONS.items():
        [row] = (row for row in rows if row.startswith(f"| {cells}"))
        assert re.search(r"`([\w-]+)` \|$", row)[1] == LINES[fault]


def test_an_operation_may_take_a_whole_cycle_and_a_cycle_may_hold_all_the_work(in_process):
    """The correction of (21), which as printed admits neither line."""
    full, roomy = ealb.read("quick/decimals"), ealb.read("quick/both-first")
    assert max(op.time for op in full.operations) == full.cycle
    assert roomy.work < roomy.cycle
    for solver in ("bnb", *BACK_ENDS):
        assert [ealb.solve(line, solver).stations for line in (roomy, full)] == [2, 3]


@pytest.mark.parametrize(
    "sizes", [range(8), pytest.param(range(8, 100), marks=pytest.mark.soak)], ids=["small", "large"]
)
def test_both_back_ends_prove_the_optimum_of_bnb_on_each_line(in_process, sizes):
    lines = [entry.instance for entry in read_set(["quick"], Reading()).entries]
    for line in (line for line in lines if len(line.operations) in sizes):
        best = ealb.solve(line, "bnb")
        for solver in BACK_ENDS if best.balance else ():
            result = ealb.solve(line, solver)
            assert (result.status, result.stations) == ("optimal", best.stations), line.name
            assert (result.proved_by, result.counters["models"] > 0) == ("back end", True)
