# Generated: two divisible enclaves, which share no station.
name: divisible-exclusive
cycle: 30
operations:
  - {id: 1, time: 2}
  - {id: 2, time: 1, after: [1]}
  - {id: 3, time: 17}
  - {id: 4, time: 2, after: [3]}
  - {id: 5, time: 5}
  - {id: 6, time: 4, after: [4]}
  - {id: 7, time: 3, after: [4, 5]}
  - {id: 8, time: 12, after: [1, 6]}
  - {id: 9, time: 5, after: [8]}
  - {id: 10, time: 2, after: [7]}
  - {id: 11, time: 3, after: [8]}
enclaves:
  - {id: E1, kind: divisible, operations: [3, 4, 5]}
  - {id: E2, kind: divisible, operations: [1, 8, 9]}
