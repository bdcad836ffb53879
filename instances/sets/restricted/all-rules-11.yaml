# Generated, with enclaves and each of R7–R9. The restrictions cost a station or more.
name: all-rules-11
cycle: 20
operations:
  - {id: 1, time: 11, zone: Z1, min_station: 3, max_station: 4}
  - {id: 2, time: 8, zone: Z1}
  - {id: 3, time: 13, after: [1]}
  - {id: 4, time: 13, after: [3], zone: Z2}
  - {id: 5, time: 2, zone: Z2}
  - {id: 6, time: 1, after: [5], zone: Z1}
  - {id: 7, time: 17, after: [3, 6]}
  - {id: 8, time: 6, after: [1, 6], zone: Z1}
  - {id: 9, time: 5, after: [4, 8], min_station: 6, max_station: 8}
  - {id: 10, time: 20}
  - {id: 11, time: 10, after: [2, 3, 5]}
enclaves:
  - {id: E1, kind: indivisible, operations: [11, 6, 7], share_before: true}
  - {id: E2, kind: indivisible, operations: [8, 9], share_before: true, straddle: true}
together:
  - [2, 1]
apart:
  - [4, 8]
  - [10, 2, 7]
