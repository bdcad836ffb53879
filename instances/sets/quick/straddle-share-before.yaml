# Generated: two indivisible enclaves that may straddle, which share their first station.
name: straddle-share-before
cycle: 30
operations:
  - {id: 1, time: 17}
  - {id: 2, time: 12}
  - {id: 3, time: 19, after: [1]}
  - {id: 4, time: 23, after: [1]}
  - {id: 5, time: 1, after: [2, 4]}
  - {id: 6, time: 20}
  - {id: 7, time: 19, after: [1, 6]}
  - {id: 8, time: 27, after: [2, 3]}
  - {id: 9, time: 26, after: [8]}
  - {id: 10, time: 13, after: [5, 9]}
  - {id: 11, time: 29, after: [8]}
enclaves:
  - {id: E1, kind: indivisible, operations: [6, 2], share_before: true, straddle: true}
  - {id: E2, kind: indivisible, operations: [5, 10], share_before: true, straddle: true}
