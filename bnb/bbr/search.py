"""Ever wider passes from both ends of the line, until one of them proves the best balance."""

import time, os
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bnb.bbr import bounds
from bnb.bbr.beam import Beam, Effort
from bnb.bbr.direction import Direction, X
from bnb.bbr.kernel import layout as at
from bnb.bbr.line import Line
from bnb.bbr.packing import PackingProgram
from instances.numbers import ceil_div


class Search:
    """`finish` and `bound` are in ticks. Without `timed`, both are whole stations."""

    def __init__(self, line: Line, timed: bool, memory: int, must_stop: Callable[[], bool], report=lambda: None) -> None:
        self.line, self.timed, self.must_stop = line, timed, must_stop
        self.report = report
        self.unit = 1 if timed else line.cycle
        self.counters: Counter[str] = Counter()
        self.sequence = list(range(len(line)))
        self.finish = self._round(max(line.finishes(self.sequence)))
        self.bound = self._round(sum(line.times))
        self.memory = memory
        self.program = None
        self.out_of_memory = False

    def _round(self, time: int) -> int:
        return time + -time % self.unit

    def _prepare(self) -> None:
        line = self.line
        self.directions = [Direction(line, backward=b) for b in (False, True)]
        self.weights = bounds.packing_weights(line)
        self._tails()

    def _tails(self):
        line = self.line
        heads, tails = (d.finishes(self.weights) for d in self.directions)
        self.directions[0].set_tails(tails)
        self.directions[1].set_tails(heads)
        stations = max(bounds.stations_needed(self.weights), ceil_div(int((heads + tails - line.times).max()), line.cycle))
        self.bound = self._round(max(self.bound, sum(line.times), int(heads.max()), (stations - 1) * line.cycle + 1))
        self.floors = [None, None]

    def _strengthen(self) -> None:
        t=time.time()
        apart = bounds.conflicts(self.line, self.must_stop)
        if not self.timed and X("RAISE",1):
            raised = bounds.with_raised_times(self.line, apart)
            if raised.times != self.line.times:
                self.line = raised
                self._prepare()
        t1=time.time()
        if len(self.line) * self.line.cycle < 4 * sum(self.line.times) and X("LP",1):
            self.program = PackingProgram(self.line, apart, self.must_stop)
            w = self.program.weights(np.ones(len(self.line)), self.weights[:, 0])
            self.weights[:, -1] = w
            self._tails()
        if X("V",0): print("strengthen", t1-t, time.time()-t1, sum(self.line.times)/self.line.cycle, self.weights.sum(axis=0)[[0,-1]]/at.FULL)

    def run(self) -> None:
        if self.bound == self.finish:
            return
        self._prepare()
        efforts = [Effort(1, int(X("B0",200)), self.memory)] * 2
        spent = [0, 0]
        strong = False
        turn = 0
        nxt = [0, 0]
        while self.bound < self.finish and not self.must_stop():
            self.report()
            if not strong and sum(spent) > X("ST",2) * len(self.line) ** 2:
                strong = True
                self._strengthen()
                continue
            side = int(spent[1] + nxt[1] < spent[0] + nxt[0])
            direction, effort = self.directions[side], efforts[side]
            target = self.finish - self.unit
            stations = ceil_div(target, self.line.cycle)
            t=time.time()
            beam = Beam(direction, direction.guide(self.weights, turn), target, self.floors[1 - side] or [0] * (stations + 1), effort, self.program)
            found = beam.run(self.must_stop)
            turn += 1
            spent[side] += int(beam.status[at.STEPS]) + 1000 * len(beam.sizes)
            if X("V",0): print("BF"[1-side], effort.width, effort.budget, "target", target/self.unit, "lb", self.bound/self.unit, "found" if found else "", f"{time.time()-t:.3f}s", "steps,exp,gen,dom", beam.status[at.STEPS:], "cut", beam.status[at.CUT], "layers", len(beam.sizes), "full", sum(s>=effort.width for s in beam.sizes), "slack", beam.slack, "floor", beam.floors[-1], "lps", beam.lps, round(beam.lpt,2))
            if found:
                self.sequence, self.finish = found, self._round(max(self.line.finishes(found)))
                self.floors = [None, None]
            else:
                self.floors[side] = beam.floors
            if beam.exhaustive and not (found and direction.backward and self.timed):
                self.bound = self.finish
            g = int(X("G",4))
            efforts[side] = replace(effort, width=effort.width * (g if beam.overflowed else 1), budget=int(effort.budget * ((X("BG",2) if beam.overflowed else 4) if beam.status[at.CUT] else 1)))
            nxt[side] = int(beam.status[at.STEPS]) * efforts[side].width / effort.width * (efforts[side].budget / effort.budget) ** min(1, beam.status[at.CUT] / max(1, beam.status[at.EXPANDED]))
