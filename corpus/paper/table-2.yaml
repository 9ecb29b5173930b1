name: table-2
about: Table 2 as printed, with k = 4 for the second task. Its period is 9, not the 6 of Figure 4.
tasks:
  - {period: 3, wcet: 2, m: 1, k: 3}
  - {period: 3, wcet: 2, m: 1, k: 4}
expect: {verdict: schedulable, transient: 9, period: 9}
