# The chain changes its zone twice (R8). Operation b has no zone, and goes with either.
name: zones-alternate
cycle: 10
operations:
  - {id: a, time: 2, zone: wet}
  - {id: b, time: 2, after: [a]}
  - {id: c, time: 2, after: [b], zone: dry}
  - {id: d, time: 1, after: [c], zone: dry}
  - {id: e, time: 2, after: [d], zone: wet}
