# Generated: two divisible enclaves, which share both end stations.
name: divisible-share-both
cycle: 30
operations:
  - {id: 1, time: 15}
  - {id: 2, time: 6}
  - {id: 3, time: 7, after: [2]}
  - {id: 4, time: 9}
  - {id: 5, time: 15, after: [1, 4]}
  - {id: 6, time: 4, after: [2, 4]}
  - {id: 7, time: 16, after: [6]}
  - {id: 8, time: 2, after: [7]}
  - {id: 9, time: 20, after: [1, 6]}
  - {id: 10, time: 15, after: [2]}
  - {id: 11, time: 2, after: [3, 5, 9]}
enclaves:
  - {id: E1, kind: divisible, operations: [3, 1], share_before: true, share_after: true}
  - {id: E2, kind: divisible, operations: [5, 9], share_before: true, share_after: true}
