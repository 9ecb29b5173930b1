# Late failures and long cycles of up to 8 tasks with k ≤ 32.
# `just deepen` writes this file. The number in a name counts hyperperiods.
name: "fails-after-3947-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 4, wcet: 4, m: 5, k: 25}
  - {period: 4, wcet: 4, m: 1, k: 20}
  - {period: 8, wcet: 4, m: 3, k: 21}
  - {period: 8, wcet: 4, m: 2, k: 31}
  - {period: 8, wcet: 8, m: 2, k: 29}
  - {period: 8, wcet: 4, m: 4, k: 32}
  - {period: 8, wcet: 4, m: 1, k: 31}
  - {period: 8, wcet: 4, m: 3, k: 21}
expect: {verdict: violated, time: 31576, task: 4, sequence: "00000000000000000001000000000"}
---
name: "fails-after-3149-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 9, wcet: 6, m: 5, k: 24}
  - {period: 9, wcet: 2, m: 2, k: 29}
  - {period: 9, wcet: 4, m: 2, k: 24}
  - {period: 9, wcet: 4, m: 5, k: 28}
  - {period: 9, wcet: 6, m: 1, k: 25}
  - {period: 18, wcet: 2, m: 6, k: 26}
  - {period: 9, wcet: 4, m: 6, k: 21}
expect: {verdict: violated, time: 56691, task: 0, sequence: "000100100010010000000000"}
---
name: "fails-after-4606-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 5, wcet: 3, m: 8, k: 25}
  - {period: 5, wcet: 3, m: 1, k: 20}
  - {period: 5, wcet: 2, m: 8, k: 25}
  - {period: 5, wcet: 4, m: 2, k: 29}
  - {period: 5, wcet: 1, m: 2, k: 24}
  - {period: 5, wcet: 1, m: 8, k: 24}
expect: {verdict: violated, time: 23030, task: 4, sequence: "000000000000000010000000"}
---
name: "fails-after-3201-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 8, wcet: 1, m: 5, k: 29}
  - {period: 8, wcet: 3, m: 13, k: 32}
  - {period: 16, wcet: 8, m: 8, k: 28}
  - {period: 16, wcet: 7, m: 7, k: 24}
  - {period: 8, wcet: 3, m: 9, k: 32}
  - {period: 16, wcet: 1, m: 8, k: 31}
  - {period: 8, wcet: 1, m: 7, k: 32}
expect: {verdict: violated, time: 51216, task: 4, sequence: "10000000100100100000010001010010"}
---
name: "cycle-of-118-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 2, wcet: 1, m: 21, k: 32}
  - {period: 2, wcet: 1, m: 9, k: 28}
  - {period: 2, wcet: 1, m: 11, k: 17}
expect: {verdict: schedulable, transient: 510, period: 236}
---
name: "cycle-of-2265-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 4, wcet: 4, m: 6, k: 25}
  - {period: 4, wcet: 4, m: 1, k: 20}
  - {period: 8, wcet: 4, m: 3, k: 21}
  - {period: 8, wcet: 4, m: 4, k: 32}
  - {period: 8, wcet: 4, m: 1, k: 30}
  - {period: 8, wcet: 4, m: 1, k: 31}
  - {period: 8, wcet: 4, m: 3, k: 21}
expect: {verdict: schedulable, transient: 9560, period: 18120}
---
name: "cycle-of-3806-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 2, wcet: 1, m: 2, k: 11}
  - {period: 2, wcet: 1, m: 4, k: 15}
  - {period: 2, wcet: 1, m: 1, k: 12}
  - {period: 2, wcet: 1, m: 3, k: 15}
  - {period: 2, wcet: 1, m: 5, k: 14}
  - {period: 2, wcet: 1, m: 3, k: 9}
  - {period: 2, wcet: 1, m: 2, k: 11}
expect: {verdict: schedulable, transient: 2606, period: 7612}
---
name: "cycle-of-5625-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 2, wcet: 1, m: 1, k: 30}
  - {period: 2, wcet: 1, m: 1, k: 24}
  - {period: 2, wcet: 1, m: 7, k: 18}
  - {period: 2, wcet: 1, m: 7, k: 22}
  - {period: 2, wcet: 1, m: 8, k: 21}
  - {period: 2, wcet: 1, m: 3, k: 17}
expect: {verdict: schedulable, transient: 1410, period: 11250}
