name: "all"
about: "Every key."
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {name: "sensor", period: 4ms, wcet: 1ms, deadline: 3.5ms, m: 2, k: 4, initial: "0101"}
  - {period: 10ms, wcet: 1.5ms, m: 3, k: 4}
expect: {verdict: schedulable, transient: 200, period: 200}
