# Three unrelated operations, for following the paper's search step by step.
name: three
cycle: 10
operations:
  - {id: a, time: 6}
  - {id: b, time: 5}
  - {id: c, time: 4}
