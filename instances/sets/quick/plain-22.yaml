# Generated: no enclaves, so the classic SALBP-1.
name: plain-22
cycle: 50
operations:
  - {id: 1, time: 34}
  - {id: 2, time: 11, after: [1]}
  - {id: 3, time: 24, after: [2]}
  - {id: 4, time: 10, after: [2]}
  - {id: 5, time: 3}
  - {id: 6, time: 7}
  - {id: 7, time: 16, after: [4, 5, 6]}
  - {id: 8, time: 24}
  - {id: 9, time: 36, after: [1, 8]}
  - {id: 10, time: 32, after: [3, 7, 9]}
  - {id: 11, time: 23, after: [2, 9]}
  - {id: 12, time: 7, after: [6]}
  - {id: 13, time: 9}
  - {id: 14, time: 4, after: [6, 13]}
  - {id: 15, time: 9, after: [5, 8, 14]}
  - {id: 16, time: 23, after: [7, 11, 13]}
  - {id: 17, time: 29, after: [12, 15, 16]}
  - {id: 18, time: 31, after: [10, 17]}
  - {id: 19, time: 8, after: [17]}
  - {id: 20, time: 33, after: [19]}
  - {id: 21, time: 26, after: [19]}
  - {id: 22, time: 4, after: [3, 21]}
