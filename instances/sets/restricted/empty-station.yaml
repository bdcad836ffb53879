# Operation a is due on station 1, and b has to wait for station 3 (R9). Station 2 stays empty.
name: empty-station
cycle: 10
operations:
  - {id: a, time: 4, max_station: 1}
  - {id: b, time: 3, min_station: 3}
  - {id: c, time: 5, after: [b]}
