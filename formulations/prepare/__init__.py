"""The preparation: what is worked out before a model is built.

`model_data.py` gathers it in one `ModelData`, and is the place to start reading.

- Bounds: `windows.py` says how early and late each operation can be, and `dual_feasible.py`
  how many stations a set of operations needs.
- The starting balance: `start.py` is a beam search over the station loads of `loads.py`.
  `restricted_start.py` suggests orders for a line with restrictions.

None of it is shared with `bnb/`, so that agreement with those solvers is evidence.
"""
