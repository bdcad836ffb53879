# Generated: both kinds of enclave, each with flags of its own.
name: mixed-22
cycle: 40
operations:
  - {id: 1, time: 7}
  - {id: 2, time: 30, after: [1]}
  - {id: 3, time: 2, after: [2]}
  - {id: 4, time: 8}
  - {id: 5, time: 24, after: [1, 4]}
  - {id: 6, time: 4, after: [1]}
  - {id: 7, time: 22, after: [3, 6]}
  - {id: 8, time: 18, after: [4, 7]}
  - {id: 9, time: 3, after: [8]}
  - {id: 10, time: 4, after: [3]}
  - {id: 11, time: 27, after: [8]}
  - {id: 12, time: 6}
  - {id: 13, time: 22, after: [9]}
  - {id: 14, time: 7, after: [11, 12, 13]}
  - {id: 15, time: 13, after: [12, 13]}
  - {id: 16, time: 2, after: [13]}
  - {id: 17, time: 8, after: [10, 16]}
  - {id: 18, time: 16, after: [15]}
  - {id: 19, time: 7, after: [5, 13]}
  - {id: 20, time: 5, after: [14, 18]}
  - {id: 21, time: 8, after: [20]}
  - {id: 22, time: 25, after: [8]}
enclaves:
  - {id: E1, kind: indivisible, operations: [12, 2], share_after: true}
  - {id: E2, kind: indivisible, operations: [5, 3, 10]}
  - {id: E3, kind: divisible, operations: [22, 9, 13]}
  - {id: E4, kind: divisible, operations: [18, 11], share_before: true, share_after: true}
  - {id: E5, kind: indivisible, operations: [20, 21], share_before: true, share_after: true, straddle: true}
