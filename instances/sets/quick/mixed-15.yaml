# Generated: both kinds of enclave, each with flags of its own.
name: mixed-15
cycle: 40
operations:
  - {id: 1, time: 6}
  - {id: 2, time: 26}
  - {id: 3, time: 4, after: [1]}
  - {id: 4, time: 18, after: [2]}
  - {id: 5, time: 15, after: [1, 4]}
  - {id: 6, time: 13, after: [4]}
  - {id: 7, time: 3}
  - {id: 8, time: 3, after: [3, 7]}
  - {id: 9, time: 3, after: [3, 5]}
  - {id: 10, time: 21, after: [3]}
  - {id: 11, time: 18, after: [5, 6, 7, 10]}
  - {id: 12, time: 7, after: [8, 11]}
  - {id: 13, time: 6, after: [11]}
  - {id: 14, time: 5, after: [13]}
  - {id: 15, time: 6, after: [13]}
enclaves:
  - {id: E1, kind: divisible, operations: [7, 2, 4], share_before: true}
  - {id: E2, kind: indivisible, operations: [5, 9, 8], share_after: true}
  - {id: E3, kind: divisible, operations: [11, 12], share_after: true}
  - {id: E4, kind: indivisible, operations: [15, 14], straddle: true}
