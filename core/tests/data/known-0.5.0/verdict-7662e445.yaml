tasks:
  - {period: 4, wcet: 1, m: 1, k: 1}
  - {period: 3, wcet: 1, m: 1, k: 2}
  - {period: 5, wcet: 4, m: 1, k: 3}
  - {period: 2, wcet: 1, m: 1, k: 3}
expect: {verdict: violated, time: 54, task: 3, sequence: "000"}
ask: {"op":"verdict","cause":["false schedulable"]}
