# Alone, a and c would share a station, and so would b and d. Keeping c with d (R7) takes a third.
name: together-costs-a-station
cycle: 10
operations:
  - {id: a, time: 7}
  - {id: b, time: 6}
  - {id: c, time: 3}
  - {id: d, time: 4}
together:
  - [c, d]
