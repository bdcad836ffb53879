# Generated: both kinds of enclave, each with flags of its own.
name: mixed-12
cycle: 40
operations:
  - {id: 1, time: 7}
  - {id: 2, time: 5, after: [1]}
  - {id: 3, time: 28}
  - {id: 4, time: 2, after: [3]}
  - {id: 5, time: 9, after: [2, 4]}
  - {id: 6, time: 10}
  - {id: 7, time: 6, after: [6]}
  - {id: 8, time: 6, after: [7]}
  - {id: 9, time: 23, after: [4, 8]}
  - {id: 10, time: 8, after: [9]}
  - {id: 11, time: 5, after: [1, 9]}
  - {id: 12, time: 5, after: [11]}
enclaves:
  - {id: E1, kind: divisible, operations: [8, 1, 2], share_before: true}
  - {id: E2, kind: divisible, operations: [4, 9, 11], share_after: true}
  - {id: E3, kind: indivisible, operations: [5, 10, 12], share_before: true, straddle: true}
