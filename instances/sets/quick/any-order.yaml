# With no relations, the list grows so fast that the compiled search needs longer arrays.
name: any-order
cycle: 3
operations:
  - {id: 2, time: 1}
  - {id: 5, time: 1}
  - {id: 9, time: 2}
  - {id: 8, time: 1}
  - {id: 7, time: 1}
  - {id: 1, time: 1}
  - {id: 6, time: 1}
  - {id: 3, time: 1}
  - {id: 4, time: 1}
enclaves:
  - {id: E7, kind: divisible, operations: [8]}
