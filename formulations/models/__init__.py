"""The three models. Each is stated once, on a `linear.Model`, and each back end translates it.

- `paper.py` is the paper's model (7)–(15), whose unknowns are finish times.
- `station.py` has the stations as its unknowns, and is much stronger.
- `native.py` restates the station model for CP-SAT.

`catalog.py` builds one by name. `station_variable.py`, `closure.py` and `cuts.py` are parts that
the models use.
"""
