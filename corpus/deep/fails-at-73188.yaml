name: fails-at-73188
about: It runs clean for 6,098 whole hyperperiods, and fails at the end of the next.
tasks:
  - {period: 3, wcet: 1, m: 4, k: 16}
  - {period: 6, wcet: 2, m: 5, k: 10}
  - {period: 4, wcet: 2, m: 7, k: 16}
  - {period: 4, wcet: 2, m: 7, k: 14}
  - {period: 4, wcet: 1, m: 3, k: 12}
  - {period: 3, wcet: 1, m: 4, k: 12}
expect: {verdict: violated, time: 73188, task: 3, sequence: "10001101001010"}
