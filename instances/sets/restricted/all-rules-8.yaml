# Generated, with enclaves and each of R7–R9. The restrictions cost a station or more.
name: all-rules-8
cycle: 20
operations:
  - {id: 1, time: 11, zone: Z2, min_station: 3, max_station: 5}
  - {id: 2, time: 8, min_station: 1, max_station: 2}
  - {id: 3, time: 13}
  - {id: 4, time: 13, after: [2, 3]}
  - {id: 5, time: 2, zone: Z1}
  - {id: 6, time: 1, zone: Z2}
  - {id: 7, time: 17, after: [4, 6], zone: Z1}
  - {id: 8, time: 6, after: [7]}
enclaves:
  - {id: E1, kind: divisible, operations: [3, 5], share_before: true, share_after: true}
  - {id: E2, kind: indivisible, operations: [7, 8], straddle: true}
together:
  - [3, 5]
apart:
  - [2, 3, 1]
  - [5, 4, 1]
