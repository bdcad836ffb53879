# Operation b takes exactly the cycle, and may no more straddle than a shorter one (R3).
name: whole-cycle
cycle: 3
operations:
  - {id: a, time: 1}
  - {id: b, time: 3, after: [a]}
  - {id: c, time: 2, after: [b]}
