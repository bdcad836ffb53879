"""A plain `make compare`, which validates the paper's algorithm and its model, and `make mutants`.

`studies.py` has the studies, which are runs of `ealb compare --strict`. `variants.py` tries many
more variants of the search on the same lines. `__main__.py` runs both and prints the conclusions.

`mutants.py` measures how well all that can fail. `mutations.py` makes the faults, and `exposing.py`
looks for a line that shows each one.
"""
