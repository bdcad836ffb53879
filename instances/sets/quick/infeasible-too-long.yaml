# Operation b is longer than the cycle, and a divisible enclave does not help.
name: infeasible-too-long
cycle: 10
operations:
  - {id: a, time: 4}
  - {id: b, time: 12, after: [a]}
enclaves:
  - {id: cure, kind: divisible, operations: [a, b]}
