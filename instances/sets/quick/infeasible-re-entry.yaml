# Operation x has to come between the two members of the enclave.
name: infeasible-re-entry
cycle: 10
operations:
  - {id: a, time: 3}
  - {id: x, time: 2, after: [a]}
  - {id: b, time: 4, after: [x]}
enclaves:
  - {id: weld, kind: indivisible, operations: [a, b]}
