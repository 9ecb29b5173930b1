# Late failures and long cycles of up to 4 tasks with k ≤ 4.
# `just deepen` writes this file. The number in a name counts hyperperiods.
name: "fails-after-40-edf-nonpreemptive-skip"
tasks:
  - {period: 1, wcet: 1, m: 2, k: 4}
  - {period: 3, wcet: 1, m: 2, k: 4}
  - {period: 1, wcet: 1, m: 1, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 4}
expect: {verdict: violated, time: 240, task: 3, sequence: "0000"}
---
name: "fails-after-40-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 1, wcet: 1, m: 2, k: 4}
  - {period: 3, wcet: 1, m: 2, k: 4}
  - {period: 1, wcet: 1, m: 1, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 4}
expect: {verdict: violated, time: 240, task: 3, sequence: "0000"}
---
name: "fails-after-40-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 2, k: 4}
  - {period: 3, wcet: 1, m: 2, k: 4}
  - {period: 1, wcet: 1, m: 1, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 4}
expect: {verdict: violated, time: 240, task: 3, sequence: "0000"}
---
name: "fails-after-62-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 2, wcet: 2, m: 2, k: 4}
  - {period: 16, wcet: 1, m: 1, k: 4}
  - {period: 4, wcet: 2, m: 2, k: 4}
  - {period: 8, wcet: 1, m: 3, k: 4}
expect: {verdict: violated, time: 1000, task: 3, sequence: "1010"}
---
name: "fails-after-45-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 2, k: 4}
  - {period: 8, wcet: 1, m: 1, k: 2}
  - {period: 2, wcet: 1, m: 2, k: 4}
  - {period: 4, wcet: 1, m: 2, k: 4}
expect: {verdict: violated, time: 364, task: 2, sequence: "1000"}
---
name: "fails-after-45-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 1, wcet: 1, m: 2, k: 4}
  - {period: 8, wcet: 1, m: 1, k: 2}
  - {period: 2, wcet: 1, m: 2, k: 4}
  - {period: 4, wcet: 1, m: 2, k: 4}
expect: {verdict: violated, time: 364, task: 2, sequence: "1000"}
---
name: "fails-after-45-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 2, k: 4}
  - {period: 8, wcet: 1, m: 1, k: 2}
  - {period: 2, wcet: 1, m: 2, k: 4}
  - {period: 4, wcet: 1, m: 2, k: 4}
expect: {verdict: violated, time: 364, task: 2, sequence: "1000"}
---
name: "fails-after-45-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 1, wcet: 1, m: 2, k: 4}
  - {period: 8, wcet: 1, m: 1, k: 2}
  - {period: 2, wcet: 1, m: 2, k: 4}
  - {period: 4, wcet: 1, m: 2, k: 4}
expect: {verdict: violated, time: 364, task: 2, sequence: "1000"}
---
name: "fails-after-20-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 9, wcet: 5, m: 2, k: 4}
  - {period: 9, wcet: 4, m: 1, k: 2}
  - {period: 9, wcet: 4, m: 1, k: 3}
  - {period: 9, wcet: 4, m: 2, k: 4}
expect: {verdict: violated, time: 180, task: 3, sequence: "0010"}
---
name: "fails-after-20-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 9, wcet: 5, m: 2, k: 4}
  - {period: 9, wcet: 4, m: 1, k: 2}
  - {period: 9, wcet: 4, m: 1, k: 3}
  - {period: 9, wcet: 4, m: 2, k: 4}
expect: {verdict: violated, time: 180, task: 3, sequence: "0010"}
---
name: "fails-after-20-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 9, wcet: 5, m: 2, k: 4}
  - {period: 9, wcet: 4, m: 1, k: 2}
  - {period: 9, wcet: 4, m: 1, k: 3}
  - {period: 9, wcet: 4, m: 2, k: 4}
expect: {verdict: violated, time: 180, task: 3, sequence: "0010"}
---
name: "fails-after-23-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 3, wcet: 2, m: 2, k: 3}
  - {period: 6, wcet: 2, m: 2, k: 4}
  - {period: 3, wcet: 1, m: 1, k: 3}
  - {period: 6, wcet: 2, m: 1, k: 3}
expect: {verdict: violated, time: 138, task: 2, sequence: "000"}
---
name: "fails-after-26-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 2, k: 4}
  - {period: 9, wcet: 1, m: 1, k: 4}
  - {period: 1, wcet: 1, m: 1, k: 4}
  - {period: 3, wcet: 1, m: 1, k: 4}
expect: {verdict: violated, time: 240, task: 3, sequence: "0000"}
---
name: "fails-after-40-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 2, m: 2, k: 4}
  - {period: 4, wcet: 1, m: 2, k: 4}
  - {period: 4, wcet: 1, m: 2, k: 3}
  - {period: 8, wcet: 1, m: 3, k: 4}
expect: {verdict: violated, time: 320, task: 2, sequence: "010"}
---
name: "fails-after-44-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 2, k: 4}
  - {period: 4, wcet: 2, m: 2, k: 4}
  - {period: 8, wcet: 2, m: 2, k: 4}
expect: {verdict: violated, time: 352, task: 2, sequence: "1000"}
---
name: "fails-after-44-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 1, wcet: 1, m: 2, k: 4}
  - {period: 4, wcet: 2, m: 2, k: 4}
  - {period: 8, wcet: 2, m: 2, k: 4}
expect: {verdict: violated, time: 352, task: 2, sequence: "1000"}
---
name: "fails-after-64-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 3, k: 4}
  - {period: 14, wcet: 5, m: 1, k: 2}
  - {period: 14, wcet: 4, m: 1, k: 4}
expect: {verdict: violated, time: 896, task: 3, sequence: "0000"}
---
name: "fails-after-64-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 3, k: 4}
  - {period: 14, wcet: 5, m: 1, k: 2}
  - {period: 14, wcet: 4, m: 1, k: 4}
expect: {verdict: violated, time: 896, task: 3, sequence: "0000"}
---
name: "fails-after-64-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 3, k: 4}
  - {period: 14, wcet: 5, m: 1, k: 2}
  - {period: 14, wcet: 4, m: 1, k: 4}
expect: {verdict: violated, time: 896, task: 3, sequence: "0000"}
---
name: "fails-after-64-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 3, k: 4}
  - {period: 14, wcet: 5, m: 1, k: 2}
  - {period: 14, wcet: 4, m: 1, k: 4}
expect: {verdict: violated, time: 896, task: 3, sequence: "0000"}
---
name: "cycle-of-44-edf-nonpreemptive-skip"
tasks:
  - {period: 1, wcet: 1, m: 2, k: 4}
  - {period: 3, wcet: 1, m: 2, k: 4}
  - {period: 1, wcet: 1, m: 1, k: 4}
  - {period: 12, wcet: 1, m: 1, k: 4}
expect: {verdict: schedulable, transient: 36, period: 528}
---
name: "cycle-of-61-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 4, wcet: 4, m: 2, k: 4}
  - {period: 8, wcet: 4, m: 2, k: 4}
  - {period: 16, wcet: 2, m: 3, k: 4}
  - {period: 16, wcet: 2, m: 2, k: 3}
expect: {verdict: schedulable, transient: 32, period: 976}
---
name: "cycle-of-60-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 1, k: 3}
  - {period: 3, wcet: 2, m: 3, k: 4}
  - {period: 24, wcet: 2, m: 3, k: 4}
  - {period: 12, wcet: 2, m: 1, k: 3}
expect: {verdict: schedulable, transient: 24, period: 1440}
---
name: "cycle-of-63-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 4, wcet: 4, m: 2, k: 4}
  - {period: 8, wcet: 4, m: 2, k: 4}
  - {period: 16, wcet: 1, m: 3, k: 4}
  - {period: 16, wcet: 2, m: 1, k: 4}
expect: {verdict: schedulable, transient: 48, period: 1008}
---
name: "cycle-of-36-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, m: 2, k: 4}
  - {period: 2, wcet: 1, m: 3, k: 4}
  - {period: 10, wcet: 1, m: 1, k: 4}
  - {period: 2, wcet: 1, m: 2, k: 4}
expect: {verdict: schedulable, transient: 30, period: 360}
---
name: "cycle-of-61-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 8, wcet: 1, m: 2, k: 3}
  - {period: 2, wcet: 2, m: 2, k: 4}
  - {period: 4, wcet: 2, m: 2, k: 4}
  - {period: 8, wcet: 1, m: 3, k: 4}
expect: {verdict: schedulable, transient: 16, period: 488}
---
name: "cycle-of-60-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 1, k: 3}
  - {period: 3, wcet: 2, m: 3, k: 4}
  - {period: 24, wcet: 2, m: 3, k: 4}
  - {period: 12, wcet: 2, m: 1, k: 3}
expect: {verdict: schedulable, transient: 24, period: 1440}
---
name: "cycle-of-63-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 4, wcet: 4, m: 2, k: 4}
  - {period: 8, wcet: 4, m: 2, k: 4}
  - {period: 16, wcet: 1, m: 3, k: 4}
  - {period: 16, wcet: 2, m: 1, k: 4}
expect: {verdict: schedulable, transient: 48, period: 1008}
---
name: "cycle-of-45-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, m: 2, k: 4}
  - {period: 2, wcet: 1, m: 2, k: 4}
  - {period: 2, wcet: 1, m: 3, k: 4}
  - {period: 5, wcet: 1, m: 2, k: 4}
expect: {verdict: schedulable, transient: 10, period: 450}
---
name: "cycle-of-45-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 1, m: 2, k: 4}
  - {period: 2, wcet: 1, m: 2, k: 4}
  - {period: 2, wcet: 1, m: 3, k: 4}
  - {period: 5, wcet: 1, m: 2, k: 4}
expect: {verdict: schedulable, transient: 10, period: 450}
---
name: "cycle-of-45-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, m: 2, k: 4}
  - {period: 2, wcet: 1, m: 2, k: 4}
  - {period: 2, wcet: 1, m: 3, k: 4}
  - {period: 5, wcet: 1, m: 2, k: 4}
expect: {verdict: schedulable, transient: 10, period: 450}
---
name: "cycle-of-45-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 2, wcet: 1, m: 2, k: 4}
  - {period: 2, wcet: 1, m: 2, k: 4}
  - {period: 2, wcet: 1, m: 3, k: 4}
  - {period: 5, wcet: 1, m: 2, k: 4}
expect: {verdict: schedulable, transient: 10, period: 450}
---
name: "cycle-of-36-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 2, k: 4}
  - {period: 1, wcet: 1, m: 1, k: 4}
  - {period: 6, wcet: 1, m: 2, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 3}
expect: {verdict: schedulable, transient: 12, period: 216}
---
name: "cycle-of-61-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 8, wcet: 1, m: 2, k: 4}
  - {period: 2, wcet: 2, m: 2, k: 4}
  - {period: 4, wcet: 2, m: 2, k: 4}
  - {period: 8, wcet: 1, m: 3, k: 4}
expect: {verdict: schedulable, transient: 24, period: 488}
---
name: "cycle-of-60-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 1, k: 3}
  - {period: 3, wcet: 2, m: 3, k: 4}
  - {period: 12, wcet: 2, m: 1, k: 3}
  - {period: 24, wcet: 2, m: 3, k: 4}
expect: {verdict: schedulable, transient: 24, period: 1440}
---
name: "cycle-of-63-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 4, wcet: 4, m: 2, k: 4}
  - {period: 8, wcet: 4, m: 2, k: 4}
  - {period: 16, wcet: 1, m: 3, k: 4}
  - {period: 16, wcet: 2, m: 1, k: 4}
expect: {verdict: schedulable, transient: 48, period: 1008}
---
name: "cycle-of-135-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 1, k: 4}
expect: {verdict: schedulable, transient: 56, period: 1890}
---
name: "cycle-of-135-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 1, k: 4}
expect: {verdict: schedulable, transient: 56, period: 1890}
---
name: "cycle-of-135-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 1, k: 4}
expect: {verdict: schedulable, transient: 56, period: 1890}
---
name: "cycle-of-135-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 2, k: 4}
  - {period: 14, wcet: 5, m: 1, k: 4}
expect: {verdict: schedulable, transient: 56, period: 1890}
