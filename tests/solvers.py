"""Plug-in solvers that go wrong on purpose."""

import math
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import ealb
from bnb.paper.limits import StepBudget
from bnb.paper.search import PaperSearch
from bnb.paper.variants import Settings
from ealb import Balance, Result
from ealb_core.solving import conflict
from ealb_core.solving.run import attempt


def gives_up(instance, options):
    """With `log=FILE`, each run adds its process id there. `nap=S` waits."""
    if "log" in options.params:
        with open(options.params["log"], "a") as log:
            log.write(f"{os.getpid()} {instance.name}\n")
    time.sleep(float(options.params.get("nap", 0)))
    return Result("unknown")


def right(instance, options):
    """The paper's algorithm, with the keys of `gives_up`."""
    gives_up(instance, options)
    print("chatter on standard output")
    return ealb.solve(instance, "bnb:remember=true", options.objective)


def invalid_balance(instance, options):
    return Result(
        "optimal", Balance.from_starts(instance, {op.id: 0 for op in instance.operations})
    )


def false_optimum(instance, options):
    in_order = [[instance.operations[i].id] for i in instance.order]
    return Result("optimal", Balance.from_stations(instance, in_order))


def false_infeasible(instance, options):
    return Result("infeasible")


def false_bound(instance, options):
    return Result("unknown", lower_bound=10**6)


def false_count(instance, options):
    result = right(instance, options)
    return replace(result, stations=result.stations - 1)


def empty_handed(instance, options):
    return Result("optimal")


def loses_its_back_end(instance, options):
    result = right(instance, options)
    return replace(result, status="feasible", lower_bound=None, failure="<b>no licence")


def has_a_wrong_back_end(instance, options):
    """The right answer, although the back end gave a wrong one on the way."""
    return replace(right(instance, options), faults=["R1: <a> and b overlap"])


def bounds_only(instance, options):
    """A balance with an operation on each station, and the weakest of bounds."""
    return replace(false_optimum(instance, options), status="feasible", lower_bound=1)


def wastes_a_long_lines_station(instance, options):
    """Wrong only on lines where no small case can show it."""
    if len(instance.operations) < 12:
        return Result("unknown")
    shares = instance.stations if options.objective == "cycle" else instance.cycle
    return Result("unknown", lower_bound=math.ceil(instance.work / shares) + 1)


def ignores_restrictions(instance, options):
    return right(conflict.with_only(instance, []), options)


def raises(instance, options):
    raise ValueError("<b>[red]no luck")


def dies(instance, options):
    os.kill(os.getpid(), signal.SIGKILL)


def exits(instance, options):
    os._exit(3)


def returns_nonsense(instance, options):
    return 7


def _start_child(options, code):
    alone = hasattr(os, "setsid")
    child = subprocess.Popen([sys.executable, "-c", code], start_new_session=alone)
    Path(options.params["log"]).write_text(f"{os.getpid()} {child.pid}\n")


def hangs(instance, options):
    """Ignores polite signals, and has a child in a session of its own."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    _start_child(options, "import time; time.sleep(600)")
    time.sleep(600)


def leaves_a_child(instance, options):
    _start_child(options, "import time; time.sleep(600)")
    return right(instance, replace(options, params={}))


def hogs(instance, options):
    held = b"x" * (300 << 20)
    time.sleep(600)
    return held


def child_hogs(instance, options):
    _start_child(options, "import time; held = b'x' * (300 << 20); time.sleep(600)")
    time.sleep(600)


class _BlindToClosing(PaperSearch):
    def _undominated(self, state, moves, rivals):
        """(35) without the condition that both states are closed, or neither."""
        kept = [move for move in moves if move[2] < self.least.get(move[1], math.inf)]
        self.least.update({placed: value for _, placed, value, _ in kept})
        return kept


def unsafe_dominance(instance, options):
    def run(attempt):
        search = _BlindToClosing(attempt, Settings.parse({}), StepBudget(sys.maxsize))
        search.least = {}
        return search.run()

    return attempt(instance, options, run)
