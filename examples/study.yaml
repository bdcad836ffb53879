# Make the instances first: docs/tutorial.md has the command.
sets: [made]
time_limit: 2
seeds: [1, 2]
by: [order_strength]
shift: 0.01
out: made-study
solvers:
  engine: bbr
  heuristic:
    command: ["{python}", my_program.py, "{instance}", "{seed}"]
    format: alb
    read:
      stations: 'best (\d+)'
      lower_bound: 'bound (\d+)'
      optimal: '^proved'
      infeasible: 'no balance exists'
      assignment: 'station (?P<station>\d+):(?P<operations>.*)'
