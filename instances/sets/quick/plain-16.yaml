# Generated: no enclaves, so the classic SALBP-1.
name: plain-16
cycle: 50
operations:
  - {id: 1, time: 37}
  - {id: 2, time: 25}
  - {id: 3, time: 26}
  - {id: 4, time: 33, after: [1]}
  - {id: 5, time: 17}
  - {id: 6, time: 18, after: [1, 3, 5]}
  - {id: 7, time: 34, after: [6]}
  - {id: 8, time: 25, after: [2, 4, 7]}
  - {id: 9, time: 32, after: [8]}
  - {id: 10, time: 34, after: [3]}
  - {id: 11, time: 36, after: [10]}
  - {id: 12, time: 31, after: [5, 11]}
  - {id: 13, time: 18, after: [2, 4, 6, 12]}
  - {id: 14, time: 31, after: [7, 13]}
  - {id: 15, time: 18, after: [14]}
  - {id: 16, time: 33, after: [9, 12]}
