# Generated: no enclaves, so the classic SALBP-1.
name: plain-10
cycle: 50
operations:
  - {id: 1, time: 25}
  - {id: 2, time: 12, after: [1]}
  - {id: 3, time: 42, after: [1]}
  - {id: 4, time: 14}
  - {id: 5, time: 28, after: [3, 4]}
  - {id: 6, time: 36}
  - {id: 7, time: 25, after: [2, 5]}
  - {id: 8, time: 9, after: [7]}
  - {id: 9, time: 3, after: [7]}
  - {id: 10, time: 46, after: [6, 8]}
