"""Completing a state when a limit comes before the first complete one (section 6)."""

from bnb.paper.states import State, Steps
from ealb_core.model.graph import successors
from ealb_core.solving.problem import Problem

# Looking at only so many ready groups a step keeps the completion linear on any line.
_CHOICES = 50


def complete(state: State, steps: Steps, problem: Problem) -> State:
    """Append, each time, the longest of the groups that can start soonest."""
    # An enclave under way may be a dead end, so go back to where it began.
    while state.parent and steps.unfinished(state):
        state = state.parent

    groups = problem.groups
    left = {g for g, group in enumerate(groups) if not state.placed >> group.members[0] & 1}
    waiting = [sum(h in left for h in group.before) for group in groups]
    after = successors([group.before for group in groups])
    ready = sorted(g for g in left if not waiting[g])
    while ready:
        _, _, g = min(
            (steps.start(state, groups[g].members[0]), -groups[g].time, g) for g in ready[:_CHOICES]
        )
        ready.remove(g)
        for n in groups[g].members:
            state = steps.append(state, steps.move(state, n), 0)
        for h in after[g]:
            waiting[h] -= 1
            if not waiting[h]:
                ready.append(h)
    return state
