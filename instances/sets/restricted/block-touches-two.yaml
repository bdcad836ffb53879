# The block touches both its stations, so a cannot use the rest of the second (R8).
name: block-touches-two
cycle: 10
operations:
  - {id: a, time: 3}
  - {id: b, time: 14}
enclaves:
  - {id: block, kind: indivisible, operations: [b], share_before: true, share_after: true, straddle: true}
apart:
  - [a, b]
