# Generated: two indivisible enclaves that may straddle, which share both end stations.
name: straddle-share-both
cycle: 30
operations:
  - {id: 1, time: 30}
  - {id: 2, time: 18}
  - {id: 3, time: 9, after: [2]}
  - {id: 4, time: 10, after: [1, 2]}
  - {id: 5, time: 8, after: [4]}
  - {id: 6, time: 3}
  - {id: 7, time: 22, after: [1]}
  - {id: 8, time: 20, after: [6]}
  - {id: 9, time: 17, after: [3, 8]}
  - {id: 10, time: 10, after: [9]}
  - {id: 11, time: 27, after: [7, 9]}
enclaves:
  - {id: E1, kind: indivisible, operations: [3, 1], share_before: true, share_after: true, straddle: true}
  - {id: E2, kind: indivisible, operations: [5, 9, 11], share_before: true, share_after: true, straddle: true}
