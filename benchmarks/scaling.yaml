# `make scaling`: how the engine's time and memory grow with the number of operations.
# The target generates each family of instances, and gives it to this study as its set.
solvers: [bbr]
by: [operations]
shift: 0.01
fresh: true
out: ../results/scaling
