"""Every balance of a tiny line on so many stations, by the oracle's rules. No product code."""

import math
from dataclasses import replace
from fractions import Fraction

from tests import oracle


def doubled(instance):
    """In this line, a whole start is half a unit of the original."""
    operations = [replace(op, time=2 * op.time) for op in instance.operations]
    return instance.replace(cycle=2 * instance.cycle, operations=operations)


def balances(instance, stations):
    """The starts of valid balances on at most so many stations, for a line of whole times.

    An operation starts at once or on any later boundary. A straddling block may also start so as
    to end one unit past any boundary, which is the earliest that it can reach that station.
    """
    cycle, parts = instance.cycle, oracle.working(instance)
    times, arcs, enclaves = parts
    straddling = {id: sum(times[i] for i in ids) for e, ids in enclaves if e.straddle for id in ids}
    boundaries = range(0, stations * cycle, cycle)

    def extend(start, now):
        left = [id for id in times if id not in start]
        if now + sum(times[id] for id in left) > stations * cycle:
            return
        if oracle.broken_rules(cycle, parts, start) or oracle.broken_restrictions(instance, start):
            return
        if not left:
            yield start
        for id in left:
            if not any(b == id and a in left for a, b in arcs):
                late = [b + 1 - straddling[id] for b in boundaries if id in straddling]
                for s in {now, *boundaries, *late}:
                    if s >= now:
                        yield from extend({**start, id: s}, s + times[id])

    return extend({}, 0)


def spans(instance, start):
    """The stations of each operation, counted from 1. A block's members have the whole block's."""
    times, _, enclaves = oracle.working(instance)
    block = {id: ids for e, ids in enclaves if e.kind == "indivisible" for id in ids}
    return {
        id: range(
            min(start[i] for i in block.get(id, [id])) // instance.cycle + 1,
            math.ceil(max(start[i] + times[i] for i in block.get(id, [id])) / instance.cycle) + 1,
        )
        for id in times
    }


def squares(instance, start):
    """The sum of squared loads, where stations that a block joins share their work."""
    teams = []
    for id, span in sorted(spans(instance, start).items(), key=lambda item: item[1].start):
        time = instance.operations[instance.index[id]].time
        if teams and span.start in teams[-1][0]:
            teams[-1] = teams[-1][0] | set(span), teams[-1][1] + time
        else:
            teams.append((set(span), time))
    return sum(Fraction(work**2, len(numbers)) for numbers, work in teams)


def least_squares(instance, stations):
    """The least over the balances that use exactly so many stations."""
    fine = doubled(instance)
    found = (
        squares(fine, start)
        for start in balances(fine, stations)
        if max(span[-1] for span in spans(fine, start).values()) == stations
    )
    return min(found) / 4
