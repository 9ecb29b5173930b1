# Late failures and long cycles of up to 4 tasks with k ≤ 8, with offsets.
# `just deepen` writes this file. The number in a name counts hyperperiods.
name: "fails-after-175-edf-nonpreemptive-skip"
tasks:
  - {period: 10, wcet: 5, offset: 9, m: 4, k: 8}
  - {period: 10, wcet: 5, offset: 4, m: 3, k: 4}
  - {period: 10, wcet: 6, offset: 4, m: 1, k: 8}
  - {period: 10, wcet: 6, offset: 9, m: 2, k: 7}
expect: {verdict: violated, time: 1764, task: 2, sequence: "00000000"}
---
name: "fails-after-257-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 6, wcet: 3, offset: 3, m: 2, k: 3}
  - {period: 6, wcet: 1, offset: 6, m: 3, k: 7}
  - {period: 6, wcet: 2, m: 4, k: 8}
  - {period: 6, wcet: 3, offset: 4, m: 4, k: 7}
expect: {verdict: violated, time: 1548, task: 2, sequence: "01010010"}
---
name: "fails-after-280-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 5, k: 6}
  - {period: 24, wcet: 1, offset: 10, m: 1, k: 5}
  - {period: 24, wcet: 2, offset: 8, m: 1, k: 7}
  - {period: 24, wcet: 3, offset: 12, m: 1, k: 8}
expect: {verdict: violated, time: 6732, task: 3, sequence: "00000000"}
---
name: "fails-after-218-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 8, wcet: 3, offset: 2, m: 3, k: 6}
  - {period: 8, wcet: 3, offset: 6, m: 4, k: 8}
  - {period: 8, wcet: 4, offset: 2, m: 4, k: 7}
  - {period: 8, wcet: 2, offset: 5, m: 3, k: 4}
expect: {verdict: violated, time: 1750, task: 1, sequence: "00101010"}
---
name: "fails-after-105-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 5, k: 7}
  - {period: 12, wcet: 2, offset: 6, m: 2, k: 8}
  - {period: 24, wcet: 2, offset: 7, m: 1, k: 6}
  - {period: 12, wcet: 1, offset: 7, m: 2, k: 7}
expect: {verdict: violated, time: 2529, task: 0, sequence: "0111100"}
---
name: "fails-after-210-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 1, wcet: 1, offset: 1, m: 5, k: 7}
  - {period: 12, wcet: 1, offset: 11, m: 2, k: 6}
  - {period: 12, wcet: 2, m: 2, k: 7}
  - {period: 12, wcet: 1, offset: 8, m: 3, k: 8}
expect: {verdict: violated, time: 2534, task: 0, sequence: "1011100"}
---
name: "fails-after-208-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 5, wcet: 3, m: 1, k: 7}
  - {period: 10, wcet: 3, offset: 6, m: 2, k: 8}
  - {period: 10, wcet: 3, offset: 6, m: 3, k: 8}
  - {period: 2, wcet: 2, offset: 2, m: 2, k: 5}
expect: {verdict: violated, time: 2095, task: 0, sequence: "0000000"}
---
name: "fails-after-279-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 1, wcet: 1, offset: 1, m: 5, k: 6}
  - {period: 24, wcet: 1, offset: 13, m: 1, k: 5}
  - {period: 24, wcet: 1, offset: 18, m: 1, k: 7}
  - {period: 24, wcet: 3, offset: 9, m: 1, k: 8}
expect: {verdict: violated, time: 6729, task: 3, sequence: "00000000"}
---
name: "fails-after-147-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 7, wcet: 3, offset: 7, m: 3, k: 8}
  - {period: 7, wcet: 4, offset: 3, m: 4, k: 5}
  - {period: 7, wcet: 3, offset: 1, m: 3, k: 7}
  - {period: 7, wcet: 3, offset: 6, m: 2, k: 8}
expect: {verdict: violated, time: 1037, task: 2, sequence: "1000010"}
---
name: "fails-after-254-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 8, wcet: 4, offset: 1, m: 5, k: 6}
  - {period: 8, wcet: 3, m: 5, k: 7}
  - {period: 8, wcet: 3, offset: 5, m: 2, k: 8}
  - {period: 8, wcet: 3, offset: 5, m: 3, k: 8}
expect: {verdict: violated, time: 2041, task: 0, sequence: "011110"}
---
name: "fails-after-142-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 14, wcet: 6, offset: 8, m: 4, k: 8}
  - {period: 7, wcet: 4, offset: 3, m: 5, k: 8}
  - {period: 14, wcet: 3, offset: 1, m: 3, k: 6}
  - {period: 14, wcet: 4, offset: 8, m: 4, k: 7}
expect: {verdict: violated, time: 2005, task: 1, sequence: "01011010"}
---
name: "fails-after-192-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 6, wcet: 3, offset: 3, m: 2, k: 7}
  - {period: 12, wcet: 2, offset: 3, m: 3, k: 8}
  - {period: 12, wcet: 8, offset: 11, m: 5, k: 8}
  - {period: 6, wcet: 2, offset: 6, m: 2, k: 6}
expect: {verdict: violated, time: 2325, task: 0, sequence: "0100000"}
---
name: "fails-after-210-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, offset: 1, m: 5, k: 7}
  - {period: 12, wcet: 1, offset: 11, m: 2, k: 6}
  - {period: 12, wcet: 2, m: 2, k: 7}
  - {period: 12, wcet: 1, offset: 8, m: 3, k: 8}
expect: {verdict: violated, time: 2534, task: 0, sequence: "1011100"}
---
name: "fails-after-210-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 1, wcet: 1, offset: 1, m: 5, k: 7}
  - {period: 12, wcet: 1, offset: 11, m: 2, k: 6}
  - {period: 12, wcet: 2, m: 2, k: 7}
  - {period: 12, wcet: 1, offset: 8, m: 3, k: 8}
expect: {verdict: violated, time: 2534, task: 0, sequence: "1011100"}
---
name: "fails-after-280-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 5, k: 6}
  - {period: 24, wcet: 1, offset: 10, m: 1, k: 5}
  - {period: 24, wcet: 2, offset: 8, m: 1, k: 7}
  - {period: 24, wcet: 3, offset: 12, m: 1, k: 8}
expect: {verdict: violated, time: 6732, task: 3, sequence: "00000000"}
---
name: "fails-after-452-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 6, wcet: 2, offset: 2, m: 5, k: 8}
  - {period: 6, wcet: 4, offset: 6, m: 3, k: 6}
  - {period: 6, wcet: 1, offset: 1, m: 3, k: 7}
  - {period: 6, wcet: 2, offset: 2, m: 4, k: 8}
expect: {verdict: violated, time: 2720, task: 3, sequence: "11000100"}
---
name: "fails-after-340-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 7, wcet: 5, offset: 2, m: 3, k: 8}
  - {period: 14, wcet: 5, m: 4, k: 8}
  - {period: 14, wcet: 2, offset: 3, m: 3, k: 8}
  - {period: 14, wcet: 3, offset: 7, m: 2, k: 7}
expect: {verdict: violated, time: 4769, task: 0, sequence: "00010010"}
---
name: "fails-after-448-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 24, wcet: 1, offset: 16, m: 3, k: 8}
  - {period: 24, wcet: 15, offset: 22, m: 4, k: 5}
  - {period: 24, wcet: 9, offset: 8, m: 4, k: 6}
  - {period: 24, wcet: 8, offset: 7, m: 2, k: 8}
expect: {verdict: violated, time: 10783, task: 3, sequence: "00001000"}
---
name: "fails-after-226-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 7, wcet: 2, offset: 1, m: 2, k: 7}
  - {period: 7, wcet: 3, offset: 5, m: 4, k: 6}
  - {period: 7, wcet: 3, offset: 3, m: 2, k: 3}
  - {period: 7, wcet: 2, offset: 2, m: 4, k: 8}
expect: {verdict: violated, time: 1587, task: 1, sequence: "101010"}
---
name: "fails-after-143-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 11, wcet: 7, offset: 14, m: 2, k: 6}
  - {period: 11, wcet: 3, offset: 1, m: 3, k: 8}
  - {period: 11, wcet: 7, offset: 5, m: 2, k: 7}
  - {period: 11, wcet: 1, offset: 7, m: 3, k: 8}
expect: {verdict: violated, time: 1589, task: 2, sequence: "0001000"}
---
name: "cycle-of-234-edf-nonpreemptive-skip"
tasks:
  - {period: 10, wcet: 5, offset: 4, m: 3, k: 4}
  - {period: 10, wcet: 5, offset: 8, m: 2, k: 8}
  - {period: 10, wcet: 5, offset: 8, m: 4, k: 8}
  - {period: 10, wcet: 6, offset: 5, m: 1, k: 8}
expect: {verdict: schedulable, transient: 90, period: 2340}
---
name: "cycle-of-373-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 6, wcet: 2, offset: 3, m: 5, k: 8}
  - {period: 6, wcet: 4, offset: 6, m: 3, k: 7}
  - {period: 6, wcet: 2, offset: 2, m: 4, k: 8}
  - {period: 6, wcet: 2, offset: 2, m: 4, k: 8}
expect: {verdict: schedulable, transient: 1974, period: 2238}
---
name: "cycle-of-405-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 4, wcet: 3, offset: 2, m: 1, k: 6}
  - {period: 4, wcet: 2, offset: 1, m: 1, k: 8}
  - {period: 4, wcet: 3, offset: 2, m: 4, k: 6}
  - {period: 4, wcet: 2, offset: 1, m: 2, k: 8}
expect: {verdict: schedulable, transient: 60, period: 1620}
---
name: "cycle-of-548-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 5, wcet: 3, m: 4, k: 7}
  - {period: 5, wcet: 3, m: 2, k: 7}
  - {period: 5, wcet: 1, offset: 4, m: 2, k: 7}
  - {period: 5, wcet: 2, offset: 3, m: 7, k: 8}
expect: {verdict: schedulable, transient: 35, period: 2740}
---
name: "cycle-of-315-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 23, wcet: 1, offset: 11, m: 3, k: 7}
  - {period: 23, wcet: 14, offset: 20, m: 3, k: 5}
  - {period: 23, wcet: 9, offset: 7, m: 3, k: 6}
  - {period: 23, wcet: 7, offset: 6, m: 2, k: 8}
expect: {verdict: schedulable, transient: 345, period: 7245}
---
name: "cycle-of-252-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 3, wcet: 2, offset: 3, m: 3, k: 8}
  - {period: 12, wcet: 2, offset: 12, m: 1, k: 7}
  - {period: 12, wcet: 1, offset: 2, m: 2, k: 8}
  - {period: 3, wcet: 3, offset: 3, m: 4, k: 8}
expect: {verdict: schedulable, transient: 132, period: 3024}
---
name: "cycle-of-170-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 7, wcet: 4, offset: 1, m: 2, k: 7}
  - {period: 14, wcet: 3, offset: 5, m: 3, k: 6}
  - {period: 7, wcet: 4, offset: 7, m: 3, k: 7}
  - {period: 7, wcet: 5, offset: 5, m: 2, k: 7}
expect: {verdict: schedulable, transient: 406, period: 2380}
---
name: "cycle-of-840-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 12, wcet: 1, offset: 6, m: 5, k: 7}
  - {period: 12, wcet: 1, offset: 6, m: 4, k: 7}
  - {period: 12, wcet: 1, offset: 2, m: 3, k: 8}
  - {period: 6, wcet: 6, offset: 5, m: 3, k: 6}
expect: {verdict: schedulable, transient: 72, period: 10080}
---
name: "cycle-of-360-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 9, wcet: 6, offset: 5, m: 1, k: 7}
  - {period: 9, wcet: 6, offset: 5, m: 3, k: 7}
  - {period: 9, wcet: 4, offset: 4, m: 5, k: 8}
  - {period: 18, wcet: 6, offset: 5, m: 3, k: 8}
expect: {verdict: schedulable, transient: 288, period: 6480}
---
name: "cycle-of-349-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 6, wcet: 1, m: 2, k: 8}
  - {period: 6, wcet: 1, offset: 1, m: 4, k: 6}
  - {period: 3, wcet: 3, m: 3, k: 6}
  - {period: 6, wcet: 1, offset: 3, m: 3, k: 8}
expect: {verdict: schedulable, transient: 282, period: 2094}
---
name: "cycle-of-220-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, m: 2, k: 7}
  - {period: 2, wcet: 1, offset: 1, m: 3, k: 8}
  - {period: 2, wcet: 2, offset: 1, m: 2, k: 6}
  - {period: 2, wcet: 1, offset: 2, m: 3, k: 7}
expect: {verdict: schedulable, transient: 16, period: 440}
---
name: "cycle-of-524-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 3, wcet: 3, offset: 3, m: 3, k: 6}
  - {period: 6, wcet: 1, offset: 1, m: 5, k: 8}
  - {period: 6, wcet: 1, offset: 3, m: 2, k: 8}
  - {period: 6, wcet: 1, offset: 2, m: 5, k: 7}
expect: {verdict: schedulable, transient: 66, period: 3144}
---
name: "cycle-of-210-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, m: 5, k: 7}
  - {period: 12, wcet: 1, offset: 11, m: 2, k: 6}
  - {period: 12, wcet: 1, m: 2, k: 7}
  - {period: 12, wcet: 1, offset: 8, m: 2, k: 8}
expect: {verdict: schedulable, transient: 456, period: 2520}
---
name: "cycle-of-280-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 6, wcet: 1, offset: 2, m: 3, k: 8}
  - {period: 3, wcet: 3, offset: 3, m: 2, k: 8}
  - {period: 3, wcet: 3, m: 3, k: 8}
  - {period: 6, wcet: 1, offset: 1, m: 1, k: 8}
expect: {verdict: schedulable, transient: 126, period: 1680}
---
name: "cycle-of-280-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 1, wcet: 1, offset: 1, m: 5, k: 6}
  - {period: 24, wcet: 1, offset: 13, m: 1, k: 5}
  - {period: 24, wcet: 1, offset: 13, m: 1, k: 7}
  - {period: 24, wcet: 3, m: 1, k: 8}
expect: {verdict: schedulable, transient: 168, period: 6720}
---
name: "cycle-of-324-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 6, wcet: 2, offset: 2, m: 5, k: 8}
  - {period: 6, wcet: 4, offset: 6, m: 3, k: 6}
  - {period: 6, wcet: 1, offset: 1, m: 3, k: 7}
  - {period: 6, wcet: 2, offset: 2, m: 3, k: 8}
expect: {verdict: schedulable, transient: 90, period: 1944}
---
name: "cycle-of-756-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 8, wcet: 3, offset: 1, m: 2, k: 8}
  - {period: 8, wcet: 3, offset: 1, m: 4, k: 8}
  - {period: 8, wcet: 3, offset: 2, m: 6, k: 7}
  - {period: 8, wcet: 3, offset: 1, m: 2, k: 8}
expect: {verdict: schedulable, transient: 240, period: 6048}
---
name: "cycle-of-546-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 6, wcet: 3, offset: 5, m: 2, k: 3}
  - {period: 6, wcet: 1, offset: 6, m: 2, k: 8}
  - {period: 6, wcet: 1, offset: 1, m: 5, k: 8}
  - {period: 6, wcet: 3, offset: 3, m: 5, k: 7}
expect: {verdict: schedulable, transient: 90, period: 3276}
---
name: "cycle-of-756-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 8, wcet: 3, offset: 1, m: 2, k: 8}
  - {period: 8, wcet: 3, offset: 1, m: 4, k: 8}
  - {period: 8, wcet: 3, offset: 2, m: 6, k: 7}
  - {period: 8, wcet: 3, offset: 1, m: 2, k: 8}
expect: {verdict: schedulable, transient: 240, period: 6048}
---
name: "cycle-of-207-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 6, wcet: 2, offset: 1, m: 1, k: 8}
  - {period: 3, wcet: 2, m: 3, k: 8}
  - {period: 3, wcet: 2, offset: 3, m: 4, k: 8}
  - {period: 12, wcet: 3, offset: 4, m: 1, k: 8}
expect: {verdict: schedulable, transient: 84, period: 2484}
