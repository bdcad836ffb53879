# All the work fits one station, but no two of a, b and c may share one (R8).
name: three-apart
cycle: 10
operations:
  - {id: a, time: 2}
  - {id: b, time: 3}
  - {id: c, time: 1}
  - {id: d, time: 4, after: [a]}
apart:
  - [a, b, c]
