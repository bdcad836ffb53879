"""The loops of smoothing that Numba compiles.

`line` has the arrays that both methods read, `expand` a layer of the dynamic program, and `anneal`
the moves of simulated annealing. Their machine code is cached apart from the engine's.
"""
