# Its states overflow the last bucket of the compiled search's table, into the first.
name: last-bucket
cycle: 1200
operations:
  - {id: 8, time: 401, after: [7]}
  - {id: 9, time: 600, after: [4]}
  - {id: 6, time: 600, after: [3]}
  - {id: 5, time: 300}
  - {id: 4, time: 200}
  - {id: 1, time: 1200}
  - {id: 7, time: 601, after: [2, 6]}
  - {id: 3, time: 901}
  - {id: 2, time: 399}
enclaves:
  - {id: E1, kind: divisible, operations: [9], share_before: true, share_after: true}
  - {id: E2, kind: divisible, operations: [6, 7]}
