name: period-8-from-all-ones
about: The paper asks whether the initial sequences can change the period. Compare the next set.
tasks:
  - {period: 1, wcet: 1, m: 1, k: 2}
  - {period: 2, wcet: 1, m: 2, k: 4}
expect: {verdict: schedulable, period: 8}
---
name: period-4-from-another-start
tasks:
  - {period: 1, wcet: 1, m: 1, k: 2, initial: "10"}
  - {period: 2, wcet: 1, m: 2, k: 4, initial: "1101"}
expect: {verdict: schedulable, period: 4}
