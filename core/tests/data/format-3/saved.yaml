rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 4, wcet: 3, m: 1, k: 2}
  - {period: 2, wcet: 1, m: 1, k: 1}
ask: {"op":"step","time":9,"then_by":"rm","changes":[{"task":0,"job":1,"work":2},{"task":1,"job":0,"delay":1}],"cause":["decision","the right job follows a job that finished early"]}
---
tasks:
  - {period: 1, wcet: 1, m: 1, k: 2, initial: "10"}
ask: {"op":"distance","cause":["mistake","sequence-read-newest-first"]}
