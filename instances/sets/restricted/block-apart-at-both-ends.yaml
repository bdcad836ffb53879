# Operation a may not be on the block's first station, nor c on its last (R8).
name: block-apart-at-both-ends
cycle: 10
operations:
  - {id: a, time: 4}
  - {id: b, time: 12, after: [a]}
  - {id: c, time: 3, after: [b]}
enclaves:
  - {id: block, kind: indivisible, operations: [b], share_before: true, share_after: true, straddle: true}
apart:
  - [b, a]
  - [b, c]
