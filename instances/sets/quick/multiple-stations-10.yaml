# Generated: blocks longer than the cycle, which need multiple stations.
name: multiple-stations-10
cycle: 20
operations:
  - {id: 1, time: 7}
  - {id: 2, time: 16}
  - {id: 3, time: 8, after: [1]}
  - {id: 4, time: 12, after: [2, 3]}
  - {id: 5, time: 4}
  - {id: 6, time: 9}
  - {id: 7, time: 8, after: [2, 6]}
  - {id: 8, time: 11, after: [1, 7]}
  - {id: 9, time: 14, after: [3, 8]}
  - {id: 10, time: 6, after: [9]}
enclaves:
  - {id: E1, kind: indivisible, operations: [5, 6, 2, 1]}
  - {id: E2, kind: indivisible, operations: [4, 7, 8, 9, 10], share_after: true}
