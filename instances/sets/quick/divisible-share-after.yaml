# Generated: two divisible enclaves, which share their last station.
name: divisible-share-after
cycle: 30
operations:
  - {id: 1, time: 3}
  - {id: 2, time: 6}
  - {id: 3, time: 3}
  - {id: 4, time: 7, after: [2]}
  - {id: 5, time: 4}
  - {id: 6, time: 14, after: [3, 5]}
  - {id: 7, time: 5, after: [6]}
  - {id: 8, time: 4}
  - {id: 9, time: 20, after: [1, 4]}
  - {id: 10, time: 17, after: [6, 8, 9]}
  - {id: 11, time: 1, after: [7, 9]}
enclaves:
  - {id: E1, kind: divisible, operations: [3, 6], share_after: true}
  - {id: E2, kind: divisible, operations: [7, 10], share_after: true}
