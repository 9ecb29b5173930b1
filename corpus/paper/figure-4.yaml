name: figure-4
about: Figure 4 as drawn, with k = 3 for both tasks. The period is two hyperperiods.
tasks:
  - {period: 3, wcet: 2, m: 1, k: 3}
  - {period: 3, wcet: 2, m: 1, k: 3}
expect: {verdict: schedulable, transient: 9, period: 6}
