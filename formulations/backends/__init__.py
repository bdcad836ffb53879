"""The two solvers' entry points, and the translation of a model for each solver library.

`cpsat.py` is the solver `cpsat`. `mip.py` is the solver `mip`, which runs HiGHS through `highs.py`,
and any other MIP solver through `pulp_adapter.py` and `dialects.py`. Nothing is imported here,
since each library takes a while to load and a run needs only its own.
"""
