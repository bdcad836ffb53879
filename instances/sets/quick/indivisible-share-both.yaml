# Generated: two indivisible enclaves, which share both end stations.
name: indivisible-share-both
cycle: 30
operations:
  - {id: 1, time: 18}
  - {id: 2, time: 17, after: [1]}
  - {id: 3, time: 15}
  - {id: 4, time: 3}
  - {id: 5, time: 17, after: [4]}
  - {id: 6, time: 13}
  - {id: 7, time: 6, after: [2]}
  - {id: 8, time: 2, after: [3, 4, 7]}
  - {id: 9, time: 1, after: [6, 8]}
  - {id: 10, time: 9, after: [3, 7]}
  - {id: 11, time: 14, after: [10]}
enclaves:
  - {id: E1, kind: indivisible, operations: [1, 2, 4], share_before: true, share_after: true}
  - {id: E2, kind: indivisible, operations: [9, 10, 11], share_before: true, share_after: true}
