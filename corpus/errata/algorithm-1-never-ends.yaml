name: algorithm-1-never-ends
about: Every task has m = k, so B = 1. Algorithm 1 never compares with St[0], and never returns.
tasks:
  - {period: 2, wcet: 1, m: 2, k: 2}
  - {period: 4, wcet: 2, m: 1, k: 1}
expect: {verdict: schedulable, transient: 0, period: 4}
