# The state at a multiple of P is more than the sequences.
name: same-sequences
about: The sequences at 0 and 2 are equal, but only at 2 is a job in flight.
tasks:
  - {period: 2, wcet: 2, m: 1, k: 1, offset: 1}
  - {period: 2, wcet: 1, m: 1, k: 1, offset: 1}
expect: {verdict: violated, time: 3, task: 1, sequence: "0"}
---
name: work-left
about: No job ever misses. The state at 0 does not come again, as a job is half done at 2, 4, 6, …
tasks:
  - {period: 2, wcet: 2, m: 1, k: 1, offset: 1}
expect: {verdict: schedulable, transient: 2, period: 2}
---
name: offset-beyond-the-hyperperiod
about: Until 12 only the time to the second task's first release tells the states apart.
tasks:
  - {period: 4, wcet: 3, m: 1, k: 1}
  - {period: 4, wcet: 2, m: 1, k: 1, offset: 12}
expect: {verdict: violated, time: 16, task: 1, sequence: "0"}
---
name: error-start-after-an-offset
about: The initial error state is exempt until the task's first outcome, which mends it.
tasks:
  - {period: 2, wcet: 1, m: 1, k: 1, initial: "0", offset: 5}
expect: {verdict: schedulable, transient: 6, period: 2}
