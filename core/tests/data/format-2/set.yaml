name: "in-flight"
about: "The keys that format 2 adds."
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {name: "sensor", period: 4ms, wcet: 1ms, m: 2, k: 4}
  - {period: 10ms, wcet: 1.5ms, deadline: 1ms, offset: 22.5ms, m: 3, k: 4}
expect: {verdict: violated, time: 335, task: 1, sequence: "1100"}
