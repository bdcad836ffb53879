# Generated: two divisible enclaves, which share their first station.
name: divisible-share-before
cycle: 30
operations:
  - {id: 1, time: 12}
  - {id: 2, time: 14, after: [1]}
  - {id: 3, time: 16}
  - {id: 4, time: 1, after: [1, 3]}
  - {id: 5, time: 5, after: [1, 3]}
  - {id: 6, time: 6, after: [4]}
  - {id: 7, time: 2, after: [3]}
  - {id: 8, time: 3, after: [7]}
  - {id: 9, time: 13, after: [6]}
  - {id: 10, time: 3, after: [5, 8]}
  - {id: 11, time: 4, after: [10]}
enclaves:
  - {id: E1, kind: divisible, operations: [3, 1, 2], share_before: true}
  - {id: E2, kind: divisible, operations: [6, 9, 8], share_before: true}
