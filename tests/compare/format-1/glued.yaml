format: 1
name: glued
cycle: 0.3
operations:
  - {id: start, time: 0}
  - {id: a, time: 0.1, after: [start]}
  - {id: "010", time: 0.25, after: [a]}
  - {id: c, time: 0.075, after: ["010"]}
enclaves:
  - {id: e, kind: indivisible, operations: ["010"], share_before: true, share_after: true, straddle: true}
