# Generated: two indivisible enclaves, which share their first station.
name: indivisible-share-before
cycle: 30
operations:
  - {id: 1, time: 1}
  - {id: 2, time: 18, after: [1]}
  - {id: 3, time: 5, after: [2]}
  - {id: 4, time: 4}
  - {id: 5, time: 16, after: [3]}
  - {id: 6, time: 3}
  - {id: 7, time: 5, after: [1]}
  - {id: 8, time: 4, after: [4]}
  - {id: 9, time: 13, after: [1]}
  - {id: 10, time: 5, after: [5, 6]}
  - {id: 11, time: 4, after: [7, 9, 10]}
enclaves:
  - {id: E1, kind: indivisible, operations: [4, 8, 1], share_before: true}
  - {id: E2, kind: indivisible, operations: [7, 3], share_before: true}
