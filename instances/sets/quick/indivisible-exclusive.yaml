# Generated: two indivisible enclaves, which share no station.
name: indivisible-exclusive
cycle: 30
operations:
  - {id: 1, time: 9}
  - {id: 2, time: 17, after: [1]}
  - {id: 3, time: 3}
  - {id: 4, time: 4, after: [3]}
  - {id: 5, time: 4, after: [2, 4]}
  - {id: 6, time: 18, after: [5]}
  - {id: 7, time: 6, after: [2]}
  - {id: 8, time: 16, after: [1]}
  - {id: 9, time: 16, after: [5, 7]}
  - {id: 10, time: 20}
  - {id: 11, time: 18, after: [5]}
enclaves:
  - {id: E1, kind: indivisible, operations: [1, 8, 2]}
  - {id: E2, kind: indivisible, operations: [5, 9, 11]}
