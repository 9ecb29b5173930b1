# A job that holds the processor at its deadline keeps it.
name: overrun-breaks-a-set
about: The second job runs in [3,5). Cut off at 4, it would leave the set schedulable.
rules: {late_jobs: abort, overrun: true}
tasks:
  - {period: 4, wcet: 3, m: 1, k: 2}
  - {period: 4, wcet: 2, m: 1, k: 2}
expect: {verdict: violated, time: 12, task: 0, sequence: "00"}
---
name: overrun-of-several-periods
about: The job that starts at 1 holds the processor until 8, while the next jobs of both tasks miss.
rules: {late_jobs: abort, overrun: true}
tasks:
  - {period: 2, wcet: 1, m: 1, k: 3}
  - {period: 2, wcet: 7, m: 1, k: 5}
expect: {verdict: violated, time: 8, task: 0, sequence: "000"}
