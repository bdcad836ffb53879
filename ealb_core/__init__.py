"""What every other package builds on. It imports none of them, and reads no instance file.

`model/` says what an instance is, and `answers/` what a balance is and whether it is valid.
`solving/` has what all solvers share, and `processes/` runs work in a child under limits.
`jit.py` and `compiling.py` serve the solvers that Numba compiles.
"""
