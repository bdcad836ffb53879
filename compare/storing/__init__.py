"""What a study keeps: its `records`, their `folder`, and the `matching` of runs to a plan.

Running writes these, and judging and reporting read them. Nothing here loads a solver.
"""
