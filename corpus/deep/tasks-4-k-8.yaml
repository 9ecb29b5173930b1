# Late failures and long cycles of up to 4 tasks with k ≤ 8.
# `just deepen` writes this file. The number in a name counts hyperperiods.
name: "fails-after-280-edf-nonpreemptive-skip"
tasks:
  - {period: 2, wcet: 2, m: 1, k: 2}
  - {period: 8, wcet: 2, m: 1, k: 7}
  - {period: 8, wcet: 2, m: 1, k: 5}
  - {period: 8, wcet: 2, m: 1, k: 8}
expect: {verdict: violated, time: 2240, task: 3, sequence: "00000000"}
---
name: "fails-after-280-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 2, m: 1, k: 2}
  - {period: 8, wcet: 2, m: 1, k: 7}
  - {period: 8, wcet: 2, m: 1, k: 5}
  - {period: 8, wcet: 2, m: 1, k: 8}
expect: {verdict: violated, time: 2240, task: 3, sequence: "00000000"}
---
name: "fails-after-253-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 8, wcet: 5, m: 5, k: 7}
  - {period: 8, wcet: 6, m: 1, k: 7}
  - {period: 8, wcet: 3, m: 2, k: 8}
  - {period: 8, wcet: 2, m: 6, k: 7}
expect: {verdict: violated, time: 2024, task: 2, sequence: "00000010"}
---
name: "fails-after-477-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 6, wcet: 6, m: 3, k: 6}
  - {period: 12, wcet: 3, m: 4, k: 6}
  - {period: 12, wcet: 1, m: 6, k: 8}
  - {period: 24, wcet: 3, m: 4, k: 8}
expect: {verdict: violated, time: 11460, task: 1, sequence: "010110"}
---
name: "fails-after-280-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 2, m: 1, k: 2}
  - {period: 8, wcet: 2, m: 1, k: 7}
  - {period: 8, wcet: 2, m: 1, k: 5}
  - {period: 8, wcet: 2, m: 1, k: 8}
expect: {verdict: violated, time: 2240, task: 3, sequence: "00000000"}
---
name: "fails-after-280-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 2, m: 1, k: 2}
  - {period: 8, wcet: 2, m: 1, k: 7}
  - {period: 8, wcet: 2, m: 1, k: 5}
  - {period: 8, wcet: 2, m: 1, k: 8}
expect: {verdict: violated, time: 2240, task: 3, sequence: "00000000"}
---
name: "fails-after-280-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 2, wcet: 2, m: 1, k: 2}
  - {period: 8, wcet: 2, m: 1, k: 7}
  - {period: 8, wcet: 2, m: 1, k: 5}
  - {period: 8, wcet: 2, m: 1, k: 8}
expect: {verdict: violated, time: 2240, task: 3, sequence: "00000000"}
---
name: "fails-after-477-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 6, wcet: 6, m: 3, k: 6}
  - {period: 12, wcet: 3, m: 4, k: 6}
  - {period: 12, wcet: 1, m: 6, k: 8}
  - {period: 24, wcet: 3, m: 4, k: 8}
expect: {verdict: violated, time: 11460, task: 1, sequence: "010110"}
---
name: "fails-after-253-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 10, wcet: 3, m: 6, k: 8}
  - {period: 10, wcet: 5, m: 5, k: 7}
  - {period: 10, wcet: 7, m: 1, k: 7}
  - {period: 10, wcet: 4, m: 2, k: 8}
expect: {verdict: violated, time: 2530, task: 3, sequence: "00000010"}
---
name: "fails-after-211-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 10, wcet: 3, m: 6, k: 8}
  - {period: 10, wcet: 3, m: 5, k: 7}
  - {period: 10, wcet: 7, m: 1, k: 7}
  - {period: 10, wcet: 5, m: 2, k: 8}
expect: {verdict: violated, time: 2110, task: 3, sequence: "00000100"}
---
name: "fails-after-253-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 10, wcet: 3, m: 6, k: 8}
  - {period: 10, wcet: 5, m: 5, k: 7}
  - {period: 10, wcet: 7, m: 1, k: 7}
  - {period: 10, wcet: 4, m: 2, k: 8}
expect: {verdict: violated, time: 2530, task: 3, sequence: "00000010"}
---
name: "fails-after-211-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 10, wcet: 3, m: 6, k: 8}
  - {period: 10, wcet: 3, m: 5, k: 7}
  - {period: 10, wcet: 7, m: 1, k: 7}
  - {period: 10, wcet: 5, m: 2, k: 8}
expect: {verdict: violated, time: 2110, task: 3, sequence: "00000100"}
---
name: "fails-after-280-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 2, m: 1, k: 2}
  - {period: 8, wcet: 2, m: 1, k: 7}
  - {period: 8, wcet: 2, m: 1, k: 5}
  - {period: 8, wcet: 2, m: 1, k: 8}
expect: {verdict: violated, time: 2240, task: 3, sequence: "00000000"}
---
name: "fails-after-280-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 2, m: 3, k: 4}
  - {period: 8, wcet: 1, m: 1, k: 8}
  - {period: 8, wcet: 1, m: 1, k: 7}
  - {period: 8, wcet: 1, m: 1, k: 5}
expect: {verdict: violated, time: 2240, task: 3, sequence: "00000"}
---
name: "fails-after-280-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 16, wcet: 5, m: 1, k: 6}
  - {period: 16, wcet: 5, m: 1, k: 8}
  - {period: 4, wcet: 3, m: 2, k: 3}
  - {period: 16, wcet: 5, m: 1, k: 8}
expect: {verdict: violated, time: 4484, task: 2, sequence: "100"}
---
name: "fails-after-477-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 6, wcet: 6, m: 3, k: 6}
  - {period: 12, wcet: 3, m: 4, k: 6}
  - {period: 12, wcet: 1, m: 6, k: 8}
  - {period: 24, wcet: 3, m: 4, k: 8}
expect: {verdict: violated, time: 11460, task: 1, sequence: "010110"}
---
name: "fails-after-280-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 2, wcet: 2, m: 1, k: 2}
  - {period: 8, wcet: 2, m: 1, k: 7}
  - {period: 8, wcet: 2, m: 1, k: 5}
  - {period: 8, wcet: 2, m: 1, k: 8}
expect: {verdict: violated, time: 2240, task: 3, sequence: "00000000"}
---
name: "fails-after-311-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 16, wcet: 6, m: 6, k: 8}
  - {period: 16, wcet: 6, m: 2, k: 8}
  - {period: 16, wcet: 5, m: 6, k: 8}
  - {period: 16, wcet: 6, m: 1, k: 8}
expect: {verdict: violated, time: 4976, task: 3, sequence: "00000000"}
---
name: "fails-after-311-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 16, wcet: 6, m: 6, k: 8}
  - {period: 16, wcet: 6, m: 2, k: 8}
  - {period: 16, wcet: 5, m: 6, k: 8}
  - {period: 16, wcet: 6, m: 1, k: 8}
expect: {verdict: violated, time: 4976, task: 3, sequence: "00000000"}
---
name: "fails-after-280-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 2, wcet: 2, m: 1, k: 2}
  - {period: 8, wcet: 2, m: 1, k: 7}
  - {period: 8, wcet: 2, m: 1, k: 5}
  - {period: 8, wcet: 2, m: 1, k: 8}
expect: {verdict: violated, time: 2240, task: 3, sequence: "00000000"}
---
name: "cycle-of-392-edf-nonpreemptive-skip"
tasks:
  - {period: 24, wcet: 2, m: 1, k: 8}
  - {period: 2, wcet: 2, m: 3, k: 8}
  - {period: 2, wcet: 2, m: 4, k: 8}
  - {period: 24, wcet: 2, m: 2, k: 8}
expect: {verdict: schedulable, transient: 168, period: 9408}
---
name: "cycle-of-880-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 4, wcet: 4, m: 4, k: 8}
  - {period: 8, wcet: 2, m: 6, k: 7}
  - {period: 8, wcet: 1, m: 3, k: 7}
  - {period: 8, wcet: 1, m: 3, k: 8}
expect: {verdict: schedulable, transient: 264, period: 7040}
---
name: "cycle-of-392-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 2, wcet: 2, m: 4, k: 8}
  - {period: 2, wcet: 2, m: 3, k: 8}
  - {period: 24, wcet: 2, m: 2, k: 8}
  - {period: 24, wcet: 2, m: 1, k: 7}
expect: {verdict: schedulable, transient: 144, period: 9408}
---
name: "cycle-of-880-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 4, wcet: 4, m: 4, k: 8}
  - {period: 8, wcet: 2, m: 6, k: 7}
  - {period: 8, wcet: 1, m: 3, k: 7}
  - {period: 8, wcet: 1, m: 3, k: 8}
expect: {verdict: schedulable, transient: 264, period: 7040}
---
name: "cycle-of-392-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 2, m: 3, k: 8}
  - {period: 24, wcet: 2, m: 1, k: 7}
  - {period: 2, wcet: 2, m: 4, k: 8}
  - {period: 24, wcet: 2, m: 1, k: 8}
expect: {verdict: schedulable, transient: 168, period: 9408}
---
name: "cycle-of-880-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 4, wcet: 4, m: 4, k: 8}
  - {period: 8, wcet: 2, m: 6, k: 7}
  - {period: 8, wcet: 1, m: 3, k: 7}
  - {period: 8, wcet: 1, m: 3, k: 8}
expect: {verdict: schedulable, transient: 264, period: 7040}
---
name: "cycle-of-456-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 8, wcet: 2, m: 5, k: 8}
  - {period: 1, wcet: 1, m: 4, k: 8}
  - {period: 8, wcet: 2, m: 3, k: 8}
  - {period: 8, wcet: 2, m: 4, k: 7}
expect: {verdict: schedulable, transient: 112, period: 3648}
---
name: "cycle-of-1002-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 8, wcet: 1, m: 1, k: 8}
  - {period: 4, wcet: 4, m: 2, k: 4}
  - {period: 8, wcet: 1, m: 7, k: 8}
  - {period: 8, wcet: 1, m: 4, k: 7}
expect: {verdict: schedulable, transient: 56, period: 8016}
---
name: "cycle-of-343-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 7, wcet: 2, m: 6, k: 8}
  - {period: 7, wcet: 2, m: 2, k: 8}
  - {period: 7, wcet: 4, m: 6, k: 8}
  - {period: 7, wcet: 4, m: 1, k: 8}
expect: {verdict: schedulable, transient: 56, period: 2401}
---
name: "cycle-of-420-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 7, wcet: 5, m: 1, k: 7}
  - {period: 7, wcet: 1, m: 4, k: 8}
  - {period: 7, wcet: 3, m: 2, k: 8}
  - {period: 7, wcet: 4, m: 5, k: 8}
expect: {verdict: schedulable, transient: 56, period: 2940}
---
name: "cycle-of-343-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 14, wcet: 5, m: 6, k: 8}
  - {period: 14, wcet: 6, m: 2, k: 8}
  - {period: 14, wcet: 6, m: 2, k: 8}
  - {period: 14, wcet: 5, m: 5, k: 8}
expect: {verdict: schedulable, transient: 112, period: 4802}
---
name: "cycle-of-612-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 12, wcet: 2, m: 5, k: 7}
  - {period: 12, wcet: 2, m: 4, k: 6}
  - {period: 6, wcet: 6, m: 3, k: 6}
  - {period: 12, wcet: 2, m: 4, k: 8}
expect: {verdict: schedulable, transient: 816, period: 7344}
---
name: "cycle-of-392-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 2, m: 4, k: 8}
  - {period: 2, wcet: 2, m: 3, k: 8}
  - {period: 24, wcet: 2, m: 3, k: 8}
  - {period: 24, wcet: 2, m: 1, k: 7}
expect: {verdict: schedulable, transient: 144, period: 9408}
---
name: "cycle-of-880-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 4, wcet: 4, m: 4, k: 8}
  - {period: 8, wcet: 2, m: 6, k: 7}
  - {period: 8, wcet: 1, m: 3, k: 7}
  - {period: 8, wcet: 1, m: 3, k: 8}
expect: {verdict: schedulable, transient: 264, period: 7040}
---
name: "cycle-of-768-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 8, wcet: 2, m: 5, k: 8}
  - {period: 1, wcet: 1, m: 4, k: 8}
  - {period: 8, wcet: 2, m: 5, k: 7}
  - {period: 8, wcet: 2, m: 2, k: 7}
expect: {verdict: schedulable, transient: 88, period: 6144}
---
name: "cycle-of-880-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 4, wcet: 4, m: 4, k: 8}
  - {period: 8, wcet: 2, m: 6, k: 7}
  - {period: 8, wcet: 1, m: 3, k: 7}
  - {period: 8, wcet: 1, m: 3, k: 8}
expect: {verdict: schedulable, transient: 264, period: 7040}
---
name: "cycle-of-1372-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 11, wcet: 4, m: 6, k: 8}
  - {period: 11, wcet: 4, m: 2, k: 8}
  - {period: 11, wcet: 4, m: 6, k: 8}
  - {period: 11, wcet: 4, m: 1, k: 8}
expect: {verdict: schedulable, transient: 88, period: 15092}
---
name: "cycle-of-2058-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 17, wcet: 6, m: 6, k: 8}
  - {period: 17, wcet: 6, m: 2, k: 8}
  - {period: 17, wcet: 6, m: 6, k: 8}
  - {period: 17, wcet: 6, m: 1, k: 8}
expect: {verdict: schedulable, transient: 136, period: 34986}
---
name: "cycle-of-2058-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 17, wcet: 6, m: 6, k: 8}
  - {period: 17, wcet: 6, m: 2, k: 8}
  - {period: 17, wcet: 6, m: 6, k: 8}
  - {period: 17, wcet: 6, m: 1, k: 8}
expect: {verdict: schedulable, transient: 136, period: 34986}
---
name: "cycle-of-2058-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 17, wcet: 6, m: 6, k: 8}
  - {period: 17, wcet: 6, m: 2, k: 8}
  - {period: 17, wcet: 6, m: 6, k: 8}
  - {period: 17, wcet: 6, m: 1, k: 8}
expect: {verdict: schedulable, transient: 136, period: 34986}
