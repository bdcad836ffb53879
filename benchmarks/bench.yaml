# `make bench`: our engine beside the peer, which needs the extra `bench`.
sets: [quick]
solvers:
  bbr: bbr
  didp-cabs: didp.cabs
by: [set]
fresh: true  # timings compare only within one run
out: ../results/bench
