"""The solvers `cpsat` and `mip`, which state the problem as a model for a general solver.

Such a general solver is a back end. A run begins at `solve` in `backends/cpsat.py` or
`backends/mip.py`, and `pipeline.py` takes it through these steps:

1. `prepare/` finds a starting balance, windows and a lower bound. Often that settles the line.
2. `search.py` chooses which numbers of stations to try.
3. For each, `models/` writes a model as plain data (`linear.py`).
4. `backends/` translates the model and solves it, behind the interface of `backend.py`.
5. `replies.py` checks each solution and bound that comes back.

`export.py` writes a model to a file instead. docs/formulations.md describes the models.
"""
