# Generated: two indivisible enclaves, which share their last station.
name: indivisible-share-after
cycle: 30
operations:
  - {id: 1, time: 4}
  - {id: 2, time: 2}
  - {id: 3, time: 2, after: [1]}
  - {id: 4, time: 8, after: [2]}
  - {id: 5, time: 19, after: [3]}
  - {id: 6, time: 6, after: [1, 2]}
  - {id: 7, time: 17}
  - {id: 8, time: 5, after: [3, 4, 6, 7]}
  - {id: 9, time: 1, after: [4]}
  - {id: 10, time: 14, after: [8]}
  - {id: 11, time: 5, after: [7, 9]}
enclaves:
  - {id: E1, kind: indivisible, operations: [4, 9], share_after: true}
  - {id: E2, kind: indivisible, operations: [11, 1], share_after: true}
