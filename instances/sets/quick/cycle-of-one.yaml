# The smallest case of everything: a cycle of one unit, and enclaves of one operation.
name: cycle-of-one
cycle: 1
operations:
  - {id: a, time: 1}
  - {id: b, time: 1, after: [a]}
enclaves:
  - {id: single, kind: divisible, operations: [a]}
  - {id: block, kind: indivisible, operations: [b], straddle: true}
