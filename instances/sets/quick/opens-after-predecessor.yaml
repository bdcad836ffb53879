# The enclave has to open its station, so its predecessor cannot be there too.
name: opens-after-predecessor
cycle: 10
operations:
  - {id: a, time: 2}
  - {id: b, time: 3, after: [a]}
  - {id: c, time: 2, after: [b]}
  - {id: d, time: 3}
enclaves:
  - {id: glue, kind: divisible, operations: [b, c], share_after: true}
