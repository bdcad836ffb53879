"""What every other package builds on. It imports none of them, and reads no instance file.

A line goes through it in this order:

1. `model/` says what an `Instance` is. The readers build one, and it checks itself.
2. `solving/` turns it into the `Problem` that solvers work on, and gives them their limits.
3. `answers/` has the `Result` and the `Balance` that come back, and the checker of a balance.

`processes/` runs work in a child process under limits. `jit.py` and `compiling.py` serve the
solvers that Numba compiles.
"""
