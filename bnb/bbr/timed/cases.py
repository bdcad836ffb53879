"""Objective `time` by cases, each of which is searched as a question about stations.

At first there is a case for each of the line's `endings`. One that a short search does not settle
is divided by the `cuts` of one more group. A case that cannot end by one target cannot end by an
earlier one, so it stays closed while the best balance improves. `minimise_time` gives the turns,
and `questions` does the searching.
"""

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from bnb.bbr.best_known import BestKnown
from bnb.bbr.reduce.reduction import Sequencer, as_line
from bnb.bbr.timed.cuts import PARTS, Cut, any_cut, narrower
from bnb.bbr.timed.endings import Ending, endings
from bnb.bbr.timed.questions import TargetQuestion

# Steps for each operation: of a turn, and of the first turn of a whole ending.
_TURN, _FIRST_TURN = 3000, 15_000
_MOST_OPEN = 200  # with more open cases, one is divided only if it has to be
_FINENESS = 8  # a range of cuts is narrowed until the gap is so many times as wide
_HARD_SHARE = 1 / 3  # of the effort goes to the hard cases, while there are new ones too
_EARLY_SHARE = 0.4  # of a hard case's effort goes to its earliest target


@dataclass(eq=False)
class TimeCase:
    """The balances of one ending in which some groups have given cuts. Times are the problem's."""

    ending: Ending
    cuts: Mapping[range, Cut]
    bound: int = 0  # none of them ends earlier
    spent: int = 0  # steps
    # Once a turn has left it open: the earliest target worth trying, and the open questions.
    earliest: int = 0
    spent_early: int = 0  # steps on questions about that target
    questions: list[TargetQuestion] = field(default_factory=list)

    def left_out(self, group: range) -> int:
        """The time of a block that is in neither head nor tail, as its cut stands for a range."""
        return self.cuts[group].left_out(self.ending.reduction.line, group)

    def divided(self, group: range, cuts: Sequence[Cut]) -> list["TimeCase"]:
        """A case for each of these cuts of the group."""
        return [TimeCase(self.ending, {**self.cuts, group: cut}, self.bound) for cut in cuts]

    def narrowed(self) -> list["TimeCase"]:
        """The case divided by the block whose range of cuts is the widest."""
        group = max(self.cuts, key=self.left_out, default=None)
        if group is None or not self.left_out(group):
            raise AssertionError("exact cuts gave a balance that misses its target")
        time = self.ending.reduction.line.times[group.start]
        return self.divided(group, narrower(self.cuts[group], time))


class CaseSearch:
    """The open cases of a problem that has a balance. `best` gets all that they show.

    Its methods may be called only while `best` is not proved optimal.
    """

    def __init__(self, best: BestKnown, sequencer: Sequencer) -> None:
        self._best = best
        whole, names = as_line(best.context.attempt.problem)
        self._size = len(whole)
        found = [Ending(whole, names, last, sequencer) for last in endings(whole)]
        # The next to have a turn is the last.
        self._new = [TimeCase(ending, {}) for ending in reversed(found) if ending.is_possible]
        self._hard: list[TimeCase] = []  # a turn has not settled them, and they are not divided
        self._random = random.Random(0)
        self.spent = self._spent_on_hard = 0  # steps

    def advance(self) -> None:
        """Give a turn to a new case or to a hard one."""
        if self._new and (not self._hard or self._spent_on_hard > _HARD_SHARE * self.spent):
            case = self._new.pop()
            question = self._question(case, self._just_better)
        else:
            # A better balance is likeliest where the bounds leave the most room.
            self._hard.sort(key=lambda case: (case.earliest, -case.spent))
            rank = min(range(len(self._hard)), key=lambda k: self._hard[k].spent * (k + 1) ** 2)
            case = self._hard.pop(rank)
            question = self._least_tried(case)
        before, hard = case.spent, bool(case.questions)
        self._take_a_turn(case, question)
        self.spent += case.spent - before
        self._spent_on_hard += case.spent - before if hard else 0
        self._new = [case for case in self._new if case.bound <= self._just_better]
        self._hard = [case for case in self._hard if case.bound <= self._just_better]
        bounds = (case.bound for case in (*self._new, *self._hard))
        self._best.improve(bound=min(bounds, default=self._just_better + 1))

    def sample(self) -> float:
        """Search one case with random cuts, and say from 0 to 1 how useful the cases look.

        It may well hold a better balance, since its bounds guide the passes better. The cases look
        useful if it also has a higher bound than the line, and a proof would not need too many.
        """
        ending = self._random.choice([*self._new, *self._hard]).ending
        line = ending.reduction.line
        cuts = {
            group: any_cut(line, group, options, self._random)
            for group, options in ending.cuts.items()
        }
        case = TimeCase(ending, cuts)
        self._descend(case)
        bound = self._best.bound
        gap = self._just_better + 1 - bound
        if all(one.bound >= bound for one in (*self._new, *self._hard)):
            return 1  # the cases' own bounds are as good as the line's
        if not gap or self._question(case, self._just_better).earliest_target() <= bound:
            return 0
        ranges = math.prod(line.times[group.start] // gap + 1 for group in cuts if len(group) == 1)
        return min(1, _MOST_OPEN / ranges)

    @property
    def _just_better(self) -> int:
        """The latest finish that would be an improvement."""
        return max(self._best.finishes) - 1

    def _question(self, case: TimeCase, target: int) -> TargetQuestion:
        return TargetQuestion(case.ending.reduction, case.cuts, target, self._best.context)

    def _least_tried(self, case: TimeCase) -> TargetQuestion:
        """A hard case is asked in turns for any better balance, and about its earliest target.

        The passes often find a balance sooner for that target, where the bounds cut off more.
        """
        earliest = min(max(case.earliest, case.bound, self._best.bound), self._just_better)
        case.questions = [
            one for one in case.questions if one.target in (earliest, self._just_better)
        ]
        target = earliest if case.spent_early < _EARLY_SHARE * case.spent else self._just_better
        for question in case.questions:
            if question.target == target:
                return question
        case.questions.append(self._question(case, target))
        return case.questions[-1]

    def _run(self, case: TimeCase, question: TargetQuestion, steps: int) -> None:
        """Search for so many steps an operation, and take up the answer if there is one."""
        taken = question.run(steps * self._size)
        case.spent += taken
        case.spent_early += taken if question.target < self._just_better else 0
        if question.answer:
            self._best.improve(question.finishes())
        elif question.answer is not None:
            case.bound = max(case.bound, question.target + 1)

    def _take_a_turn(self, case: TimeCase, question: TargetQuestion) -> None:
        """Go on with one of the case's questions, and put the case or its parts in the lists."""
        self._run(case, question, _TURN if case.cuts or case.spent else _FIRST_TURN)
        if question.answer and self._just_better >= question.target:
            # The order of work was not good enough with the time that a range of cuts leaves out.
            self._new += reversed(case.narrowed())
        elif question.answer:
            self._descend(case)
            (self._hard if case.questions else self._new).append(case)
        elif question.answer is not None or case.questions:
            if question.answer is not None:
                case.earliest = (case.bound + self._just_better) // 2
            self._hard.append(case)
        elif parts := self._parts(case):
            self._new += reversed(parts)
        else:
            case.earliest = question.earliest_target() + sum(map(case.left_out, case.cuts))
            case.questions = [question]
            self._hard.append(case)

    def _descend(self, case: TimeCase) -> None:
        """Ask for ever greater improvements, for as long as one turn finds each."""
        stride = 0
        while (target := self._just_better - stride) >= max(case.bound, self._best.bound):
            self._run(case, self._question(case, target), _TURN)
            if self._just_better >= target:
                return
            stride = min(2 * stride + 1, max(0, self._just_better - self._best.bound) // 2)

    def _parts(self, case: TimeCase) -> list[TimeCase]:
        """What to divide an unsettled case into; nothing if that would not help."""
        gap = self._just_better + 1 - self._best.bound
        most = _MOST_OPEN - len(self._new) - len(self._hard)  # new cases
        widest = max(map(case.left_out, case.cuts), default=0) if most >= PARTS else 0
        if widest > gap:
            return case.narrowed()
        for group, cuts in case.ending.cuts.items():
            if group not in case.cuts and len(cuts) <= most:
                return case.divided(group, cuts)
        return case.narrowed() if _FINENESS * widest > gap else []
