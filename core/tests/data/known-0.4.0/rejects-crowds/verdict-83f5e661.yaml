tasks:
  - {period: 9, wcet: 1, m: 1, k: 1}
  - {period: 9, wcet: 1, m: 1, k: 1}
  - {period: 9, wcet: 1, m: 1, k: 1}
  - {period: 9, wcet: 1, m: 1, k: 1}
  - {period: 9, wcet: 1, m: 1, k: 1}
  - {period: 9, wcet: 1, m: 1, k: 1}
  - {period: 9, wcet: 1, m: 1, k: 1}
  - {period: 9, wcet: 1, m: 1, k: 1}
  - {period: 9, wcet: 1, m: 1, k: 1}
expect: {verdict: schedulable, transient: 0, period: 9}
ask: {"op":"verdict","cause":["verdict","tasks > 8","the set is schedulable"]}
