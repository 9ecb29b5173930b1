# Late failures and long cycles of up to 3 tasks with k ≤ 8.
# `just deepen` writes this file. The number in a name counts hyperperiods.
name: "fails-after-56-edf-nonpreemptive-skip"
tasks:
  - {period: 1, wcet: 1, m: 1, k: 2}
  - {period: 2, wcet: 1, m: 2, k: 7}
  - {period: 4, wcet: 1, m: 1, k: 8}
expect: {verdict: violated, time: 224, task: 2, sequence: "00000000"}
---
name: "fails-after-61-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 8, wcet: 4, m: 3, k: 6}
  - {period: 16, wcet: 5, m: 4, k: 7}
  - {period: 8, wcet: 7, m: 2, k: 8}
expect: {verdict: violated, time: 984, task: 2, sequence: "00100000"}
---
name: "fails-after-71-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 2, m: 5, k: 8}
  - {period: 2, wcet: 1, m: 6, k: 8}
  - {period: 6, wcet: 3, m: 4, k: 8}
expect: {verdict: violated, time: 426, task: 2, sequence: "01010010"}
---
name: "fails-after-102-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 12, wcet: 1, m: 5, k: 8}
  - {period: 3, wcet: 3, m: 5, k: 7}
  - {period: 12, wcet: 2, m: 6, k: 7}
expect: {verdict: violated, time: 1224, task: 2, sequence: "1011110"}
---
name: "fails-after-56-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 8, wcet: 4, m: 1, k: 7}
  - {period: 4, wcet: 4, m: 2, k: 3}
  - {period: 8, wcet: 4, m: 1, k: 8}
expect: {verdict: violated, time: 448, task: 2, sequence: "00000000"}
---
name: "fails-after-61-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 8, wcet: 4, m: 3, k: 6}
  - {period: 16, wcet: 5, m: 4, k: 7}
  - {period: 8, wcet: 7, m: 2, k: 8}
expect: {verdict: violated, time: 984, task: 2, sequence: "00100000"}
---
name: "fails-after-61-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 16, wcet: 3, m: 4, k: 8}
  - {period: 2, wcet: 2, m: 3, k: 7}
  - {period: 8, wcet: 6, m: 2, k: 7}
expect: {verdict: violated, time: 984, task: 2, sequence: "0010000"}
---
name: "fails-after-59-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 8, wcet: 3, m: 3, k: 8}
  - {period: 16, wcet: 6, m: 2, k: 7}
  - {period: 8, wcet: 6, m: 3, k: 6}
expect: {verdict: violated, time: 944, task: 2, sequence: "001010"}
---
name: "fails-after-43-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 8, wcet: 4, m: 1, k: 7}
  - {period: 4, wcet: 4, m: 1, k: 2}
  - {period: 8, wcet: 3, m: 1, k: 8}
expect: {verdict: violated, time: 344, task: 1, sequence: "00"}
---
name: "fails-after-61-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 8, wcet: 4, m: 3, k: 6}
  - {period: 8, wcet: 7, m: 2, k: 8}
  - {period: 16, wcet: 5, m: 4, k: 7}
expect: {verdict: violated, time: 984, task: 1, sequence: "00100000"}
---
name: "fails-after-65-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 9, wcet: 5, m: 2, k: 7}
  - {period: 9, wcet: 4, m: 2, k: 8}
  - {period: 3, wcet: 2, m: 4, k: 6}
expect: {verdict: violated, time: 588, task: 2, sequence: "110010"}
---
name: "fails-after-65-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 12, wcet: 1, m: 6, k: 8}
  - {period: 3, wcet: 3, m: 6, k: 8}
  - {period: 12, wcet: 2, m: 3, k: 6}
expect: {verdict: violated, time: 783, task: 1, sequence: "11101100"}
---
name: "fails-after-56-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 3, wcet: 3, m: 4, k: 5}
  - {period: 12, wcet: 3, m: 1, k: 8}
  - {period: 12, wcet: 3, m: 1, k: 7}
expect: {verdict: violated, time: 672, task: 2, sequence: "0000000"}
---
name: "fails-after-70-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 3, wcet: 3, m: 4, k: 6}
  - {period: 12, wcet: 1, m: 7, k: 8}
  - {period: 6, wcet: 1, m: 3, k: 6}
expect: {verdict: violated, time: 840, task: 2, sequence: "010100"}
---
name: "fails-after-56-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 3, wcet: 3, m: 4, k: 5}
  - {period: 12, wcet: 3, m: 1, k: 8}
  - {period: 12, wcet: 3, m: 1, k: 7}
expect: {verdict: violated, time: 672, task: 2, sequence: "0000000"}
---
name: "fails-after-65-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 9, wcet: 5, m: 2, k: 7}
  - {period: 9, wcet: 4, m: 2, k: 8}
  - {period: 3, wcet: 2, m: 4, k: 6}
expect: {verdict: violated, time: 588, task: 2, sequence: "110010"}
---
name: "fails-after-104-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 17, wcet: 9, m: 1, k: 6}
  - {period: 17, wcet: 10, m: 1, k: 8}
  - {period: 17, wcet: 9, m: 4, k: 7}
expect: {verdict: violated, time: 1768, task: 2, sequence: "0110010"}
---
name: "fails-after-214-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 16, wcet: 9, m: 3, k: 7}
  - {period: 16, wcet: 9, m: 2, k: 7}
  - {period: 16, wcet: 8, m: 1, k: 8}
expect: {verdict: violated, time: 3424, task: 0, sequence: "0011000"}
---
name: "fails-after-214-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 16, wcet: 9, m: 3, k: 7}
  - {period: 16, wcet: 9, m: 2, k: 7}
  - {period: 16, wcet: 8, m: 1, k: 8}
expect: {verdict: violated, time: 3424, task: 0, sequence: "0011000"}
---
name: "fails-after-214-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 16, wcet: 9, m: 3, k: 7}
  - {period: 16, wcet: 9, m: 2, k: 7}
  - {period: 16, wcet: 8, m: 1, k: 8}
expect: {verdict: violated, time: 3424, task: 0, sequence: "0011000"}
---
name: "cycle-of-85-edf-nonpreemptive-skip"
tasks:
  - {period: 3, wcet: 3, m: 5, k: 7}
  - {period: 24, wcet: 3, m: 4, k: 8}
  - {period: 12, wcet: 3, m: 5, k: 7}
expect: {verdict: schedulable, transient: 1248, period: 2040}
---
name: "cycle-of-209-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 2, m: 4, k: 6}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 7, k: 8}
expect: {verdict: schedulable, transient: 18, period: 1254}
---
name: "cycle-of-216-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 3, wcet: 3, m: 5, k: 8}
  - {period: 21, wcet: 4, m: 5, k: 8}
  - {period: 21, wcet: 4, m: 1, k: 8}
expect: {verdict: schedulable, transient: 189, period: 4536}
---
name: "cycle-of-216-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 3, wcet: 3, m: 5, k: 8}
  - {period: 21, wcet: 4, m: 5, k: 8}
  - {period: 21, wcet: 4, m: 1, k: 8}
expect: {verdict: schedulable, transient: 189, period: 4536}
---
name: "cycle-of-138-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 12, wcet: 3, m: 6, k: 8}
  - {period: 24, wcet: 3, m: 6, k: 8}
  - {period: 3, wcet: 3, m: 4, k: 6}
expect: {verdict: schedulable, transient: 168, period: 3312}
---
name: "cycle-of-209-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 12, wcet: 1, m: 7, k: 8}
  - {period: 3, wcet: 3, m: 6, k: 8}
  - {period: 12, wcet: 1, m: 4, k: 7}
expect: {verdict: schedulable, transient: 36, period: 2508}
---
name: "cycle-of-216-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 3, wcet: 3, m: 5, k: 8}
  - {period: 21, wcet: 4, m: 5, k: 8}
  - {period: 21, wcet: 4, m: 1, k: 8}
expect: {verdict: schedulable, transient: 189, period: 4536}
---
name: "cycle-of-381-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 1, wcet: 1, m: 4, k: 8}
  - {period: 8, wcet: 2, m: 6, k: 8}
  - {period: 1, wcet: 1, m: 2, k: 8}
expect: {verdict: schedulable, transient: 24, period: 3048}
---
name: "cycle-of-51-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 3, wcet: 2, m: 5, k: 8}
expect: {verdict: schedulable, transient: 60, period: 306}
---
name: "cycle-of-138-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 10, wcet: 3, m: 5, k: 7}
  - {period: 5, wcet: 5, m: 3, k: 6}
  - {period: 10, wcet: 1, m: 4, k: 8}
expect: {verdict: schedulable, transient: 200, period: 1380}
---
name: "cycle-of-216-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 21, wcet: 4, m: 6, k: 8}
  - {period: 21, wcet: 1, m: 3, k: 8}
  - {period: 3, wcet: 3, m: 5, k: 7}
expect: {verdict: schedulable, transient: 105, period: 4536}
---
name: "cycle-of-138-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 3, wcet: 3, m: 4, k: 6}
  - {period: 12, wcet: 3, m: 6, k: 8}
  - {period: 24, wcet: 3, m: 6, k: 8}
expect: {verdict: schedulable, transient: 168, period: 3312}
---
name: "cycle-of-237-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 12, wcet: 1, m: 3, k: 8}
  - {period: 3, wcet: 3, m: 6, k: 8}
  - {period: 12, wcet: 1, m: 4, k: 8}
expect: {verdict: schedulable, transient: 144, period: 2844}
---
name: "cycle-of-216-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 3, wcet: 3, m: 5, k: 8}
  - {period: 21, wcet: 4, m: 5, k: 8}
  - {period: 21, wcet: 4, m: 1, k: 8}
expect: {verdict: schedulable, transient: 189, period: 4536}
---
name: "cycle-of-287-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 3, wcet: 3, m: 5, k: 7}
  - {period: 21, wcet: 4, m: 7, k: 8}
  - {period: 21, wcet: 1, m: 4, k: 8}
expect: {verdict: schedulable, transient: 84, period: 6027}
---
name: "cycle-of-387-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 17, wcet: 9, m: 1, k: 6}
  - {period: 17, wcet: 9, m: 3, k: 7}
  - {period: 17, wcet: 9, m: 2, k: 8}
expect: {verdict: schedulable, transient: 119, period: 6579}
---
name: "cycle-of-387-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 17, wcet: 9, m: 1, k: 6}
  - {period: 17, wcet: 9, m: 3, k: 7}
  - {period: 17, wcet: 9, m: 2, k: 8}
expect: {verdict: schedulable, transient: 119, period: 6579}
---
name: "cycle-of-387-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 17, wcet: 9, m: 1, k: 6}
  - {period: 17, wcet: 9, m: 3, k: 7}
  - {period: 17, wcet: 9, m: 2, k: 8}
expect: {verdict: schedulable, transient: 119, period: 6579}
---
name: "cycle-of-387-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 17, wcet: 9, m: 1, k: 6}
  - {period: 17, wcet: 9, m: 3, k: 7}
  - {period: 17, wcet: 9, m: 2, k: 8}
expect: {verdict: schedulable, transient: 119, period: 6579}
