# With `straddle` this takes 2 stations, as in the paper's model. Without, 3, as in its algorithm.
name: model-against-algorithm
cycle: 10
operations:
  - {id: a, time: 4}
  - {id: b, time: 16, after: [a]}
enclaves:
  - {id: block, kind: indivisible, operations: [b], share_before: true, share_after: true, straddle: true}
