# The block may not start before station 2. To end there is not enough (R9).
name: block-starts-late
cycle: 10
operations:
  - {id: a, time: 5}
  - {id: b, time: 12, after: [a], min_station: 2}
enclaves:
  - {id: block, kind: indivisible, operations: [b], share_before: true, straddle: true}
