# Generated: two indivisible enclaves that may straddle, which share their last station.
name: straddle-share-after
cycle: 30
operations:
  - {id: 1, time: 7}
  - {id: 2, time: 11, after: [1]}
  - {id: 3, time: 25, after: [1]}
  - {id: 4, time: 28, after: [2]}
  - {id: 5, time: 18, after: [2]}
  - {id: 6, time: 12, after: [3, 4]}
  - {id: 7, time: 5, after: [2, 3]}
  - {id: 8, time: 7, after: [6]}
  - {id: 9, time: 14}
  - {id: 10, time: 25}
  - {id: 11, time: 14, after: [6, 9]}
enclaves:
  - {id: E1, kind: indivisible, operations: [7, 5, 4], share_after: true, straddle: true}
  - {id: E2, kind: indivisible, operations: [6, 11, 8], share_after: true, straddle: true}
