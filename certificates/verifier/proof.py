"""Checking a proof that a line cannot end by its target: all of format 1, or one case of format 2.

It takes the proof apart, and applies the rules of the other modules in the order that
docs/certificates.md gives. The prover uses its public functions to find what a proof must list.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from certificates.verifier import fields, states
from certificates.verifier.clock import Clock
from certificates.verifier.fields import LARGEST, Flags, Integers, RefusedError, field, step
from certificates.verifier.line import (
    NEVER,
    ProofLine,
    anchored,
    mirrored,
    narrowed,
    ordered,
    shortened,
    with_blocks,
)
from certificates.verifier.states import NONE, States, Units, Work
from certificates.verifier.weights import HEAVIEST, StationRoom
from ealb_core.model.errors import quote

Progress = Callable[[int, int], None]  # gets the states checked, and their number

MOST_FUNCTIONS = 2000
MOST_STATIONS = 1 << 17  # more than any line needs
_MOST_LAYERS = 10_000  # a layer can place one unit more than the one before
_STEPS = 2_000_000_000  # for one state
_BATCH = 2000  # states between two looks at the clock


def refute(line: ProofLine, proof: dict[str, Any], progress: Progress, clock: Clock) -> None:
    """Return only if the line has no balance that ends by its target; else raise `RefusedError`."""
    refute_simplified(simplified(line, proof, progress, clock), proof, progress, clock)


def simplified(
    line: ProofLine, proof: dict[str, Any], progress: Progress, clock: Clock
) -> ProofLine:
    """The line after rules 3 and 4. Raises `RefusedError` if one of the proof's `blocks` fails."""
    clock.check()
    return shortened(with_blocks(line, _lengths(line, proof, progress, clock)))


def refute_simplified(
    line: ProofLine, proof: dict[str, Any], progress: Progress, clock: Clock
) -> None:
    """As `refute`, after rule 4: by the total work, by one function, or by the listed states."""
    if int(line.time.sum()) > line.target:
        return
    if line.target >= min(MOST_STATIONS * line.cycle, NEVER):
        raise RefusedError("the bound is beyond what any line needs")
    order, omitted = (fields.items(proof, key, str) for key in ("order", "omitted"))
    line = narrowed(ordered(line, order, omitted))
    if field(proof, "backward", bool, False):
        line = mirrored(line)
    station = StationRoom(line, clock)
    weights, capacities = _functions(line, station, proof)
    if outweighs(line, weights, capacities):
        return
    for u, v in np.argwhere(np.tril(line.before))[:1]:
        raise RefusedError(f"order has {quote(line.names[v])} ahead of {quote(line.names[u])}")
    units = units_of(line, station.deadlines(weights, capacities))
    listed, layers = _layers(line, proof, len(capacities), clock)
    for name, rows, used in layers:
        work = work_for(units, weights[:, used], capacities[used], missing=1)
        row = rows.start
        while row < rows.stop:
            row, outcome = expand(units, listed, range(row, rows.stop), work, clock)
            if outcome != states.DONE:
                cause = _cause(line, outcome, listed.sets[row] ^ work.missing.sets[0])
                raise RefusedError(f"{name}, state {row - rows.start}: {cause}")
            progress(row, len(listed.times))


def outweighs(line: ProofLine, weights: Integers, capacities: Integers) -> bool:
    """Rule 11 for the start: under some function, the line is more than its stations can hold."""
    before_last = (line.target - 1) // line.cycle
    return bool((weights.sum(axis=0) > capacities @ (before_last, 1)).any())


def expand(
    units: Units, listed: States, rows: range, work: Work, clock: Clock, most: int = _STEPS
) -> tuple[int, int]:
    """Run `states.expand` for a short while, or for as long as the first row takes.

    Gives the row at which it stopped, and why. That is TOO_LONG if the first row takes more than
    `most` steps. The clock raises its error at the time limit.
    """
    for steps in clock.tries(len(units.time), most):
        work.counts[:] = 0, 0, steps
        last = min(rows.start + _BATCH, rows.stop)
        row, outcome = states.expand(units, listed, rows.start, last, work)
        if outcome != states.TOO_LONG:
            return row, outcome
        if row > rows.start:
            return row, states.DONE
    return rows.start, states.TOO_LONG


def _lengths(
    line: ProofLine, proof: dict[str, Any], progress: Progress, clock: Clock
) -> dict[str, int]:
    """The least lengths of anchored enclaves, each with a proof of its own."""
    lengths: dict[str, int] = {}
    insides = anchored(line)
    for block in fields.items(proof, "blocks", dict):
        name, length = field(block, "first", str), field(block, "length", int)
        with step(f"the block of {quote(name)}"):
            if name not in insides or name in lengths:
                raise RefusedError("it is repeated, or not a divisible enclave at a boundary")
            if not int(insides[name].time.sum()) <= length <= LARGEST:
                raise RefusedError("its length is less than its work, or too large")
            refute(replace(insides[name], target=length - 1), block, progress, clock)
        lengths[name] = length
    if sum(lengths.values()) > LARGEST:
        raise RefusedError(f"the blocks are over {LARGEST} ticks")
    return lengths


def _functions(
    line: ProofLine, station: StationRoom, proof: dict[str, Any]
) -> tuple[Integers, Integers]:
    """The weights, a column for each function, and their capacities."""
    functions = fields.items(proof, "functions", dict)
    if len(functions) > MOST_FUNCTIONS:
        raise RefusedError(f"there are more than {MOST_FUNCTIONS} functions")
    weights = np.zeros((len(line.time), len(functions)), np.int64)
    capacities = np.zeros((len(functions), 2), np.int64)
    for f, function in enumerate(functions):
        with step(f"function {f}"):
            weight = fields.integers(function, "weights", 0, HEAVIEST)
            claimed = fields.integers(function, "capacities", 0, HEAVIEST).tolist()
            if len(weight) != len(line.time) or len(claimed) != 2 or not claimed[0]:
                raise RefusedError("it needs a weight a unit, and two capacities, the first not 0")
            if not weight.any():
                raise RefusedError("all its weights are 0")
            for room, capacity in dict.fromkeys(zip(line.rooms, claimed, strict=True)):
                if station.most(weight, room, capacity) > capacity:
                    raise RefusedError(f"a station may hold more than the capacity {capacity}")
        weights[:, f], capacities[f] = weight, claimed
    return with_whole_stations(line, weights, capacities), capacities


def with_whole_stations(line: ProofLine, weights: Integers, capacities: Integers) -> Integers:
    """Rule 7: a block weighs a capacity more for each station that it fills by itself."""
    return weights + line.whole[:, None] * capacities[:, 0]


def _layers(
    line: ProofLine, proof: dict[str, Any], functions: int, clock: Clock
) -> tuple[States, list[tuple[str, range, Integers]]]:
    """The start and the listed states; and each layer's name, rows and functions."""
    given, size = fields.items(proof, "layers", dict), len(line.time)
    if len(given) > _MOST_LAYERS:
        raise RefusedError(f"there are more than {_MOST_LAYERS} layers")
    layers, parts = [("the start", range(1), np.arange(functions))], []
    for number, layer in enumerate(given):
        with step(name := f"layer {number}"):
            sets = fields.sets(layer, "sets", size)
            times = fields.integers(layer, "times", line.start, line.target)
            running = fields.integers(layer, "running", NONE, size - 1)
            used = np.unique(fields.integers(layer, "functions", 0, functions - 1))
            if len(times) != len(sets) or len(running) not in (0, len(sets)):
                raise RefusedError("its sets, times and running blocks differ in number")
        first = layers[-1][1].stop
        layers.append((name, range(first, first + len(sets)), used))
        parts.append((slice(first, first + len(sets)), sets, times, running))
    listed = table_for(line, layers[-1][1].stop)
    for rows, sets, times, running in parts:
        listed.sets[rows, :-1], listed.times[rows] = sets, times
        listed.sets[rows, -1] = running if len(running) else NONE
    for first in range(0, len(listed.times), _BATCH):
        clock.check()
        states.remember(listed, first, min(first + _BATCH, len(listed.times)))
    return listed, layers


def _cause(line: ProofLine, outcome: int, load: Integers) -> str:
    """In words, why a state fails. `load` leads to its missing child, if it has one."""
    if outcome == states.COMPLETE:
        return "it has placed every unit in time"
    if outcome == states.TOO_LONG:
        return "it has too many loads to check"
    held = [name for u, name in enumerate(line.names) if load[u >> 6] >> (u & 63) & 1]
    return f"its child with the load {quote(', '.join(held))} is neither listed nor cut off"


def units_of(line: ProofLine, deadlines: Integers) -> Units:
    """The line as `states` reads it."""

    def rows(matrix: Flags) -> Integers:
        return fields.as_words(np.packbits(matrix, axis=1, bitorder="little"))

    special = line.opens | line.closes | line.floats | line.has_partner
    return Units(
        *(line.cycle, line.start, line.target, line.time, line.group),
        *(line.opens, line.closes, line.floats),
        free=line.alone & ~special,
        in_conflict=line.in_conflict,
        earlier=rows(line.before.T),
        later=rows(line.before),
        mates=rows(line.group[:, None] == line.group),
        conflicts=rows(line.conflicts),
        partners=rows(line.partners),
        release=line.release,
        due=line.due,
        deadline=deadlines,
        by_deadline=np.argsort(deadlines),
    )


def table_for(line: ProofLine, rows: int) -> States:
    """Room for so many states, of which the first is the start. None is remembered yet."""
    sets = np.zeros((rows, -(-len(line.time) // 64) + 1), np.int64)
    times = np.zeros(rows, np.int64)
    sets[0, -1], times[0] = NONE, line.start
    return States(sets, times, _slots_for(rows))


def _slots_for(rows: int) -> Integers:
    """An empty hash table, which these rows fill to less than a half."""
    return np.full(2 << rows.bit_length(), NONE, np.int64)


def work_for(units: Units, weights: Integers, capacities: Integers, missing: int) -> Work:
    """What `states.expand` needs, with room for this many missing children."""
    size, words = units.earlier.shape
    sets, times = np.empty((missing, words + 1), np.int64), np.empty(missing, np.int64)
    fills = size + 1, states.GAPS // 64
    shapes = (3, words + 1, size, words, size + 1, size, fills, len(capacities))
    scratch = (np.empty(shape, np.int64) for shape in shapes)
    return Work(
        np.ascontiguousarray(weights), capacities, States(sets, times, _slots_for(0)), *scratch
    )
