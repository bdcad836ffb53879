# Operations of time 0 only pass precedence on. The enclave `sign-off` is left empty.
name: milestones
cycle: 10
operations:
  - {id: start, time: 0}
  - {id: a, time: 6, after: [start]}
  - {id: b, time: 7, after: [start]}
  - {id: gate, time: 0, after: [a, b]}
  - {id: c, time: 3, after: [gate]}
  - {id: d, time: 4, after: [gate]}
  - {id: e, time: 5, after: [c]}
  - {id: done, time: 0, after: [d, e]}
enclaves:
  - {id: pair, kind: divisible, operations: [gate, c, e], share_before: true}
  - {id: sign-off, kind: indivisible, operations: [done]}
