cycle: 10
operations:
  - {id: 0, time: 7}
  - {id: 1, time: 6}
  - {id: 2, time: 8}
  - {id: 3, time: 8}
enclaves:
  - {id: A, kind: divisible, operations: [1, 2, 3], share_before: true, share_after: true}
  - {id: B, kind: indivisible, operations: [0], share_before: true, straddle: true}
