name: table-1-offset
about: Table 1 from all ones, made schedulable by releasing the second task one tick later.
tasks:
  - {period: 4, wcet: 1, m: 2, k: 4}
  - {period: 10, wcet: 8, m: 3, k: 4, offset: 1}
expect: {verdict: schedulable, transient: 20, period: 20}
