"""A solver that knows nothing of ealb: python my_program.py LINE.alb SEED

It fills the stations by random priorities a few hundred times, and prints each better balance.
"""

import random
import sys

TRIES = 300


def read_alb(path):
    """The cycle, each operation's time, and each operation's direct predecessors."""
    sections = {}
    with open(path) as file:
        for line in file:
            if line.startswith("<"):
                rows = sections[line.strip()] = []
            elif line.strip():
                rows.append(line.replace(",", " ").split())
    times = {number: int(time) for number, time in sections["<task times>"]}
    before = {number: set() for number in times}
    for earlier, later in sections["<precedence relations>"]:
        before[later].add(earlier)
    return int(sections["<cycle time>"][0][0]), times, before


def fill(cycle, times, before, rng):
    """Each station's operations. Of those that fit, a long one is likely to go first."""
    stations, done, room = [[]], set(), cycle
    while len(done) < len(times):
        fitting = [
            op for op in times if op not in done and before[op] <= done and times[op] <= room
        ]
        if not fitting:
            stations.append([])
            room = cycle
            continue
        chosen = max(fitting, key=lambda op: times[op] * rng.uniform(0.5, 1))
        stations[-1].append(chosen)
        done.add(chosen)
        room -= times[chosen]
    return stations


def main(path, seed):
    """Print the bound, and then each balance that is better than the last."""
    cycle, times, before = read_alb(path)
    if max(times.values()) > cycle:
        print("no balance exists")
        return
    bound = -(-sum(times.values()) // cycle)
    print("bound", bound)
    rng, best = random.Random(seed), len(times) + 1
    for _ in range(TRIES):
        stations = fill(cycle, times, before, rng)
        if len(stations) < best:
            best = len(stations)
            for number, operations in enumerate(stations, 1):
                print(f"station {number}:", *operations)
            print("best", best)
        if best == bound:
            print("proved")
            return


if __name__ == "__main__":
    main(*sys.argv[1:])
