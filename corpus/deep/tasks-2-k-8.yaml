# Late failures and long cycles of up to 2 tasks with k ≤ 8.
# `just deepen` writes this file. The number in a name counts hyperperiods.
name: "fails-after-14-edf-nonpreemptive-skip"
tasks:
  - {period: 13, wcet: 9, m: 7, k: 8}
  - {period: 13, wcet: 7, m: 1, k: 7}
expect: {verdict: violated, time: 182, task: 1, sequence: "0000000"}
---
name: "fails-after-14-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 5, wcet: 2, m: 7, k: 8}
  - {period: 5, wcet: 5, m: 1, k: 7}
expect: {verdict: violated, time: 70, task: 1, sequence: "0000000"}
---
name: "fails-after-24-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 8, wcet: 2, m: 6, k: 8}
  - {period: 24, wcet: 20, m: 4, k: 8}
expect: {verdict: violated, time: 576, task: 1, sequence: "01010010"}
---
name: "fails-after-24-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 8, wcet: 2, m: 6, k: 8}
  - {period: 24, wcet: 20, m: 4, k: 8}
expect: {verdict: violated, time: 576, task: 1, sequence: "01010010"}
---
name: "fails-after-14-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 22, wcet: 22, m: 7, k: 8}
  - {period: 22, wcet: 4, m: 1, k: 7}
expect: {verdict: violated, time: 308, task: 1, sequence: "0000000"}
---
name: "fails-after-14-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 23, wcet: 20, m: 7, k: 8}
  - {period: 23, wcet: 13, m: 1, k: 7}
expect: {verdict: violated, time: 322, task: 1, sequence: "0000000"}
---
name: "fails-after-24-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 9, wcet: 5, m: 4, k: 8}
  - {period: 3, wcet: 2, m: 6, k: 8}
expect: {verdict: violated, time: 216, task: 0, sequence: "01010010"}
---
name: "fails-after-24-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 8, wcet: 2, m: 6, k: 8}
  - {period: 24, wcet: 20, m: 4, k: 8}
expect: {verdict: violated, time: 576, task: 1, sequence: "01010010"}
---
name: "fails-after-14-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 3, wcet: 2, m: 7, k: 8}
  - {period: 3, wcet: 3, m: 1, k: 7}
expect: {verdict: violated, time: 42, task: 1, sequence: "0000000"}
---
name: "fails-after-14-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 6, wcet: 4, m: 7, k: 8}
  - {period: 6, wcet: 6, m: 1, k: 7}
expect: {verdict: violated, time: 84, task: 1, sequence: "0000000"}
---
name: "fails-after-19-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 4, k: 8}
  - {period: 7, wcet: 4, m: 5, k: 8}
expect: {verdict: violated, time: 137, task: 0, sequence: "01110000"}
---
name: "fails-after-33-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 9, wcet: 6, m: 2, k: 6}
  - {period: 1, wcet: 1, m: 3, k: 8}
expect: {verdict: violated, time: 301, task: 1, sequence: "01010000"}
---
name: "fails-after-15-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 5, wcet: 1, m: 3, k: 8}
  - {period: 3, wcet: 3, m: 5, k: 7}
expect: {verdict: violated, time: 228, task: 1, sequence: "0110110"}
---
name: "fails-after-16-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 2, m: 6, k: 8}
  - {period: 5, wcet: 2, m: 3, k: 8}
expect: {verdict: violated, time: 160, task: 1, sequence: "00100100"}
---
name: "fails-after-27-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 2, k: 7}
  - {period: 15, wcet: 11, m: 5, k: 8}
expect: {verdict: violated, time: 405, task: 1, sequence: "01011010"}
---
name: "fails-after-33-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 9, wcet: 6, m: 2, k: 6}
  - {period: 1, wcet: 1, m: 3, k: 8}
expect: {verdict: violated, time: 301, task: 1, sequence: "01010000"}
---
name: "fails-after-89-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 24, wcet: 14, m: 3, k: 4}
  - {period: 24, wcet: 11, m: 1, k: 8}
expect: {verdict: violated, time: 2136, task: 0, sequence: "1100"}
---
name: "fails-after-89-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 24, wcet: 14, m: 3, k: 4}
  - {period: 24, wcet: 11, m: 1, k: 8}
expect: {verdict: violated, time: 2136, task: 0, sequence: "1100"}
---
name: "fails-after-89-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 24, wcet: 14, m: 3, k: 4}
  - {period: 24, wcet: 11, m: 1, k: 8}
expect: {verdict: violated, time: 2136, task: 0, sequence: "1100"}
---
name: "fails-after-89-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 24, wcet: 14, m: 3, k: 4}
  - {period: 24, wcet: 11, m: 1, k: 8}
expect: {verdict: violated, time: 2136, task: 0, sequence: "1100"}
---
name: "cycle-of-13-edf-nonpreemptive-skip"
tasks:
  - {period: 1, wcet: 1, m: 6, k: 8}
  - {period: 6, wcet: 1, m: 7, k: 8}
expect: {verdict: schedulable, transient: 12, period: 78}
---
name: "cycle-of-13-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 18, wcet: 4, m: 5, k: 8}
  - {period: 6, wcet: 6, m: 6, k: 8}
expect: {verdict: schedulable, transient: 198, period: 234}
---
name: "cycle-of-87-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 2, wcet: 2, m: 4, k: 6}
  - {period: 12, wcet: 4, m: 6, k: 8}
expect: {verdict: schedulable, transient: 24, period: 1044}
---
name: "cycle-of-92-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 2, wcet: 2, m: 3, k: 8}
  - {period: 16, wcet: 9, m: 6, k: 8}
expect: {verdict: schedulable, transient: 480, period: 1472}
---
name: "cycle-of-12-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 6, wcet: 6, m: 4, k: 6}
  - {period: 9, wcet: 3, m: 2, k: 8}
expect: {verdict: schedulable, transient: 54, period: 216}
---
name: "cycle-of-13-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 4, wcet: 4, m: 6, k: 8}
  - {period: 24, wcet: 2, m: 7, k: 8}
expect: {verdict: schedulable, transient: 48, period: 312}
---
name: "cycle-of-87-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 2, wcet: 2, m: 4, k: 6}
  - {period: 12, wcet: 4, m: 6, k: 8}
expect: {verdict: schedulable, transient: 24, period: 1044}
---
name: "cycle-of-127-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 3, wcet: 3, m: 6, k: 8}
  - {period: 24, wcet: 6, m: 6, k: 8}
expect: {verdict: schedulable, transient: 48, period: 3048}
---
name: "cycle-of-13-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 3, wcet: 3, m: 6, k: 7}
  - {period: 18, wcet: 1, m: 6, k: 8}
expect: {verdict: schedulable, transient: 36, period: 234}
---
name: "cycle-of-12-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 2, m: 5, k: 7}
  - {period: 6, wcet: 2, m: 6, k: 8}
expect: {verdict: schedulable, transient: 24, period: 72}
---
name: "cycle-of-90-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 24, wcet: 6, m: 5, k: 8}
  - {period: 3, wcet: 3, m: 6, k: 8}
expect: {verdict: schedulable, transient: 72, period: 2160}
---
name: "cycle-of-90-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 24, wcet: 6, m: 5, k: 8}
  - {period: 3, wcet: 3, m: 6, k: 8}
expect: {verdict: schedulable, transient: 72, period: 2160}
---
name: "cycle-of-15-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 3, wcet: 3, m: 5, k: 8}
  - {period: 5, wcet: 1, m: 3, k: 8}
expect: {verdict: schedulable, transient: 45, period: 225}
---
name: "cycle-of-13-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 1, wcet: 1, m: 6, k: 8}
  - {period: 6, wcet: 1, m: 7, k: 8}
expect: {verdict: schedulable, transient: 12, period: 78}
---
name: "cycle-of-127-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 3, wcet: 3, m: 6, k: 8}
  - {period: 24, wcet: 6, m: 6, k: 8}
expect: {verdict: schedulable, transient: 48, period: 3048}
---
name: "cycle-of-127-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 3, wcet: 3, m: 6, k: 8}
  - {period: 24, wcet: 6, m: 6, k: 8}
expect: {verdict: schedulable, transient: 48, period: 3048}
---
name: "cycle-of-99-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 22, wcet: 14, m: 4, k: 7}
  - {period: 22, wcet: 9, m: 2, k: 8}
expect: {verdict: schedulable, transient: 176, period: 2178}
---
name: "cycle-of-99-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 24, wcet: 16, m: 4, k: 7}
  - {period: 24, wcet: 9, m: 2, k: 8}
expect: {verdict: schedulable, transient: 192, period: 2376}
---
name: "cycle-of-99-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 24, wcet: 14, m: 4, k: 7}
  - {period: 24, wcet: 11, m: 2, k: 8}
expect: {verdict: schedulable, transient: 192, period: 2376}
---
name: "cycle-of-99-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 24, wcet: 14, m: 4, k: 7}
  - {period: 24, wcet: 11, m: 2, k: 8}
expect: {verdict: schedulable, transient: 192, period: 2376}
