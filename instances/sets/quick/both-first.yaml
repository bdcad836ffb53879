# The work fits one station, but each enclave has to be the first on its own.
name: both-first
cycle: 10
operations:
  - {id: a, time: 3}
  - {id: b, time: 3}
  - {id: c, time: 2}
enclaves:
  - {id: one, kind: indivisible, operations: [a], share_after: true}
  - {id: two, kind: divisible, operations: [b], share_after: true}
