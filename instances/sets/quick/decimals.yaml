# 0.1 + 0.2 fills a cycle of 0.3 exactly, which it would not in floating point.
name: decimals
cycle: 0.3
operations:
  - {id: a, time: 0.1}
  - {id: b, time: 0.2, after: [a]}
  - {id: c, time: 0.125, after: [b]}
  - {id: d, time: 0.175, after: [b]}
  - {id: e, time: 0.3, after: [c, d]}
