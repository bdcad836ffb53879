# The block must end by station 2, and not just start by then (R9). So a cannot come first.
name: block-ends-early
cycle: 10
operations:
  - {id: a, time: 8}
  - {id: b, time: 15, max_station: 2}
enclaves:
  - {id: block, kind: indivisible, operations: [b], share_before: true, share_after: true, straddle: true}
