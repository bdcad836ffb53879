# Generated: two indivisible enclaves that may straddle, which share no station.
name: straddle-exclusive
cycle: 30
operations:
  - {id: 1, time: 16}
  - {id: 2, time: 29}
  - {id: 3, time: 20}
  - {id: 4, time: 19, after: [3]}
  - {id: 5, time: 3}
  - {id: 6, time: 7, after: [1, 5]}
  - {id: 7, time: 13, after: [1]}
  - {id: 8, time: 19, after: [4]}
  - {id: 9, time: 8, after: [7, 8]}
  - {id: 10, time: 3, after: [2, 9]}
  - {id: 11, time: 29, after: [10]}
enclaves:
  - {id: E1, kind: indivisible, operations: [2, 1], straddle: true}
  - {id: E2, kind: indivisible, operations: [7, 9, 10], straddle: true}
