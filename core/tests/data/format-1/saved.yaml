tasks:
  - {period: 1, wcet: 1, m: 1, k: 2, initial: "01"}
ask: {"op":"distance"}
---
tasks:
  - {period: 1, wcet: 1, m: 1, k: 2}
  - {period: 1, wcet: 1, m: 1, k: 2}
ask: {"op":"pick","time":1}
---
tasks:
  - {period: 2, wcet: 1, m: 1, k: 1}
ask: {"op":"trace","time":4}
---
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, m: 1, k: 1}
ask: {"op":"trace","time":4,"any_tie":true}
---
tasks:
  - {period: 1, wcet: 2, m: 1, k: 1}
expect: {verdict: violated, time: 1, task: 0, sequence: "0"}
ask: {"op":"verdict"}
