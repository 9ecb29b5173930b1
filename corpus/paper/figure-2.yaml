name: figure-2
about: Table 1 is schedulable from a start that looks worse than all ones.
tasks:
  - {period: 4, wcet: 1, m: 2, k: 4, initial: "0101"}
  - {period: 10, wcet: 8, m: 3, k: 4, initial: "1111"}
expect: {verdict: schedulable, transient: 0, period: 20}
