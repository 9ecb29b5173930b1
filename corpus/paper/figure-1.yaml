name: figure-1
about: Table 1 from all ones. The first task misses three deadlines in a row.
tasks:
  - {period: 4, wcet: 1, m: 2, k: 4}
  - {period: 10, wcet: 8, m: 3, k: 4}
expect: {verdict: violated, time: 16, task: 0, sequence: "0010"}
