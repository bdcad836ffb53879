# Each of a, b and c is due by station 2, and no two of them fit one station (R9).
name: infeasible-deadline
cycle: 10
operations:
  - {id: a, time: 6, max_station: 2}
  - {id: b, time: 7, max_station: 2}
  - {id: c, time: 8, max_station: 2}
