"""What the built-in solvers share. None of it searches for a good balance.

A solver hands its search to `attempt` in `run.py`, which is the place to start reading. That

1. rules out the plain causes of infeasibility (`feasibility.py`);
2. builds the `Problem`, which is the instance in whole ticks (`problem.py`);
3. calls the search with an `Attempt`, which holds the problem and the limits (`attempt.py`);
4. under objective `cycle`, calls it for one cycle after another (`cycle.py`).

`params.py` reads a solver's keys, and `order.py` times a given order of work. `conflict.py` says
why a restricted line is infeasible. `assignment.py` and `station_order.py` time an assignment of
operations to stations.
"""
