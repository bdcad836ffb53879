# Generated: blocks longer than the cycle, which need multiple stations.
name: multiple-stations-14
cycle: 20
operations:
  - {id: 1, time: 12}
  - {id: 2, time: 10, after: [1]}
  - {id: 3, time: 16, after: [2]}
  - {id: 4, time: 12, after: [2]}
  - {id: 5, time: 10, after: [1]}
  - {id: 6, time: 13}
  - {id: 7, time: 7, after: [5, 6]}
  - {id: 8, time: 11, after: [3, 7]}
  - {id: 9, time: 6, after: [4, 5]}
  - {id: 10, time: 9, after: [9]}
  - {id: 11, time: 7, after: [8]}
  - {id: 12, time: 14, after: [2]}
  - {id: 13, time: 12, after: [5, 12]}
  - {id: 14, time: 14, after: [4, 12]}
enclaves:
  - {id: E1, kind: indivisible, operations: [6, 5, 7, 2, 4], share_after: true}
  - {id: E2, kind: indivisible, operations: [8, 13, 11, 14], share_before: true, share_after: true}
