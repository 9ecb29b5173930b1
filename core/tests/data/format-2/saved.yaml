tasks:
  - {period: 2, wcet: 1, offset: 3, m: 1, k: 1}
ask: {"op":"trace","time":6}
---
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 1, wcet: 2, m: 1, k: 1}
expect: {verdict: violated, time: 1, task: 0, sequence: "0"}
ask: {"op":"verdict"}
