name: figure-3
about: Table 1 is schedulable even from an error state.
tasks:
  - {period: 4, wcet: 1, m: 2, k: 4, initial: "0010"}
  - {period: 10, wcet: 8, m: 3, k: 4, initial: "1011"}
expect: {verdict: schedulable, transient: 20, period: 20}
