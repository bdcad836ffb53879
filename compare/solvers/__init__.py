"""Solvers that are Python functions: loading one by its SPEC, calling it, and checking its answer.

Both `ealb solve` and the runs of a study go through here.
"""
