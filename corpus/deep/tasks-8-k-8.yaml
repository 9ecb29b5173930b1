# Late failures and long cycles of up to 8 tasks with k ≤ 8.
# `just deepen` writes this file. The number in a name counts hyperperiods.
name: "fails-after-1458-edf-nonpreemptive-skip"
tasks:
  - {period: 10, wcet: 2, m: 2, k: 6}
  - {period: 10, wcet: 2, m: 5, k: 8}
  - {period: 10, wcet: 2, m: 1, k: 7}
  - {period: 5, wcet: 3, m: 4, k: 8}
  - {period: 10, wcet: 3, m: 3, k: 8}
  - {period: 10, wcet: 2, m: 4, k: 8}
  - {period: 10, wcet: 3, m: 4, k: 8}
expect: {verdict: violated, time: 14580, task: 6, sequence: "00111000"}
---
name: "fails-after-1700-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 4, wcet: 2, m: 1, k: 7}
  - {period: 4, wcet: 2, m: 1, k: 7}
  - {period: 2, wcet: 1, m: 2, k: 8}
  - {period: 4, wcet: 1, m: 2, k: 8}
  - {period: 4, wcet: 1, m: 3, k: 7}
  - {period: 2, wcet: 1, m: 1, k: 6}
  - {period: 4, wcet: 1, m: 3, k: 8}
  - {period: 4, wcet: 2, m: 3, k: 8}
expect: {verdict: violated, time: 6800, task: 5, sequence: "000000"}
---
name: "fails-after-1469-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 4, wcet: 1, m: 2, k: 6}
  - {period: 6, wcet: 1, m: 3, k: 8}
  - {period: 3, wcet: 1, m: 2, k: 8}
  - {period: 3, wcet: 1, m: 1, k: 7}
  - {period: 3, wcet: 2, m: 4, k: 8}
  - {period: 12, wcet: 1, m: 2, k: 6}
  - {period: 3, wcet: 1, m: 3, k: 6}
  - {period: 3, wcet: 1, m: 2, k: 8}
expect: {verdict: violated, time: 17628, task: 6, sequence: "001100"}
---
name: "fails-after-2042-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 6, wcet: 3, m: 1, k: 4}
  - {period: 12, wcet: 2, m: 2, k: 7}
  - {period: 24, wcet: 2, m: 2, k: 6}
  - {period: 12, wcet: 3, m: 4, k: 8}
  - {period: 6, wcet: 3, m: 5, k: 8}
  - {period: 12, wcet: 2, m: 3, k: 7}
  - {period: 12, wcet: 3, m: 2, k: 8}
  - {period: 12, wcet: 1, m: 2, k: 6}
expect: {verdict: violated, time: 49020, task: 7, sequence: "001000"}
---
name: "fails-after-1666-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 6, wcet: 3, m: 3, k: 8}
  - {period: 6, wcet: 3, m: 1, k: 4}
  - {period: 12, wcet: 2, m: 3, k: 5}
  - {period: 12, wcet: 3, m: 3, k: 7}
  - {period: 12, wcet: 4, m: 1, k: 6}
  - {period: 12, wcet: 2, m: 3, k: 8}
  - {period: 12, wcet: 4, m: 1, k: 7}
  - {period: 12, wcet: 3, m: 3, k: 8}
expect: {verdict: violated, time: 19992, task: 1, sequence: "0000"}
---
name: "fails-after-1594-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 6, wcet: 3, m: 2, k: 7}
  - {period: 6, wcet: 3, m: 3, k: 7}
  - {period: 6, wcet: 2, m: 1, k: 8}
  - {period: 6, wcet: 3, m: 1, k: 7}
  - {period: 6, wcet: 2, m: 3, k: 8}
  - {period: 6, wcet: 1, m: 3, k: 8}
  - {period: 6, wcet: 1, m: 2, k: 7}
  - {period: 6, wcet: 2, m: 1, k: 6}
expect: {verdict: violated, time: 9564, task: 7, sequence: "000000"}
---
name: "fails-after-1062-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 5, wcet: 1, m: 1, k: 4}
  - {period: 5, wcet: 3, m: 1, k: 7}
  - {period: 10, wcet: 3, m: 2, k: 8}
  - {period: 10, wcet: 4, m: 3, k: 7}
  - {period: 20, wcet: 3, m: 2, k: 6}
  - {period: 20, wcet: 5, m: 2, k: 7}
  - {period: 10, wcet: 4, m: 3, k: 8}
  - {period: 20, wcet: 4, m: 3, k: 8}
expect: {verdict: violated, time: 21240, task: 3, sequence: "0010100"}
---
name: "fails-after-2011-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 12, wcet: 2, m: 3, k: 5}
  - {period: 12, wcet: 1, m: 2, k: 8}
  - {period: 6, wcet: 3, m: 1, k: 6}
  - {period: 12, wcet: 1, m: 2, k: 7}
  - {period: 12, wcet: 3, m: 6, k: 8}
  - {period: 12, wcet: 1, m: 3, k: 8}
  - {period: 6, wcet: 3, m: 3, k: 8}
  - {period: 6, wcet: 3, m: 2, k: 6}
expect: {verdict: violated, time: 24132, task: 7, sequence: "000100"}
---
name: "fails-after-2509-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 6, wcet: 3, m: 1, k: 4}
  - {period: 12, wcet: 3, m: 3, k: 8}
  - {period: 12, wcet: 3, m: 2, k: 6}
  - {period: 12, wcet: 2, m: 3, k: 8}
  - {period: 12, wcet: 3, m: 2, k: 7}
  - {period: 6, wcet: 3, m: 4, k: 8}
  - {period: 12, wcet: 3, m: 2, k: 8}
  - {period: 12, wcet: 2, m: 2, k: 7}
expect: {verdict: violated, time: 30108, task: 5, sequence: "01010100"}
---
name: "fails-after-2241-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 6, wcet: 3, m: 1, k: 4}
  - {period: 12, wcet: 3, m: 4, k: 8}
  - {period: 12, wcet: 3, m: 3, k: 8}
  - {period: 12, wcet: 1, m: 3, k: 7}
  - {period: 12, wcet: 3, m: 1, k: 5}
  - {period: 6, wcet: 3, m: 4, k: 8}
  - {period: 12, wcet: 3, m: 2, k: 8}
  - {period: 12, wcet: 1, m: 3, k: 8}
expect: {verdict: violated, time: 26898, task: 5, sequence: "00100110"}
---
name: "fails-after-1702-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 5, wcet: 3, m: 3, k: 8}
  - {period: 10, wcet: 1, m: 3, k: 8}
  - {period: 5, wcet: 2, m: 3, k: 7}
  - {period: 5, wcet: 1, m: 4, k: 8}
  - {period: 10, wcet: 1, m: 4, k: 8}
  - {period: 10, wcet: 2, m: 3, k: 8}
  - {period: 5, wcet: 2, m: 4, k: 8}
  - {period: 10, wcet: 1, m: 3, k: 7}
expect: {verdict: violated, time: 17020, task: 6, sequence: "01010100"}
---
name: "fails-after-2241-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 6, wcet: 3, m: 1, k: 4}
  - {period: 12, wcet: 3, m: 4, k: 8}
  - {period: 12, wcet: 3, m: 3, k: 8}
  - {period: 12, wcet: 1, m: 3, k: 7}
  - {period: 12, wcet: 3, m: 1, k: 5}
  - {period: 6, wcet: 3, m: 4, k: 8}
  - {period: 12, wcet: 3, m: 2, k: 8}
  - {period: 12, wcet: 1, m: 3, k: 8}
expect: {verdict: violated, time: 26898, task: 5, sequence: "00100110"}
---
name: "fails-after-1666-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 6, wcet: 3, m: 3, k: 8}
  - {period: 6, wcet: 3, m: 1, k: 4}
  - {period: 12, wcet: 2, m: 3, k: 5}
  - {period: 12, wcet: 3, m: 3, k: 7}
  - {period: 12, wcet: 4, m: 1, k: 6}
  - {period: 12, wcet: 2, m: 3, k: 8}
  - {period: 12, wcet: 4, m: 1, k: 7}
  - {period: 12, wcet: 3, m: 3, k: 8}
expect: {verdict: violated, time: 19992, task: 1, sequence: "0000"}
---
name: "fails-after-3054-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 5, wcet: 3, m: 3, k: 7}
  - {period: 10, wcet: 1, m: 5, k: 8}
  - {period: 5, wcet: 1, m: 3, k: 8}
  - {period: 10, wcet: 3, m: 2, k: 7}
  - {period: 10, wcet: 1, m: 4, k: 8}
  - {period: 5, wcet: 2, m: 3, k: 8}
  - {period: 10, wcet: 1, m: 3, k: 6}
  - {period: 10, wcet: 1, m: 4, k: 8}
expect: {verdict: violated, time: 30540, task: 7, sequence: "00011100"}
---
name: "fails-after-1020-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 3, m: 3, k: 8}
  - {period: 6, wcet: 3, m: 1, k: 4}
  - {period: 12, wcet: 2, m: 3, k: 6}
  - {period: 12, wcet: 3, m: 3, k: 7}
  - {period: 12, wcet: 4, m: 1, k: 6}
  - {period: 12, wcet: 2, m: 3, k: 8}
  - {period: 12, wcet: 4, m: 2, k: 7}
  - {period: 12, wcet: 3, m: 2, k: 7}
expect: {verdict: violated, time: 12240, task: 7, sequence: "0010000"}
---
name: "fails-after-1511-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 5, wcet: 3, m: 3, k: 8}
  - {period: 5, wcet: 1, m: 3, k: 6}
  - {period: 5, wcet: 1, m: 3, k: 7}
  - {period: 5, wcet: 2, m: 4, k: 8}
  - {period: 10, wcet: 1, m: 3, k: 6}
  - {period: 10, wcet: 2, m: 2, k: 7}
  - {period: 10, wcet: 1, m: 4, k: 8}
  - {period: 10, wcet: 1, m: 3, k: 7}
expect: {verdict: violated, time: 15110, task: 3, sequence: "01010010"}
---
name: "fails-after-688-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 12, wcet: 4, m: 2, k: 6}
  - {period: 12, wcet: 4, m: 2, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 6}
  - {period: 6, wcet: 2, m: 2, k: 7}
  - {period: 12, wcet: 3, m: 3, k: 7}
  - {period: 12, wcet: 2, m: 4, k: 8}
  - {period: 12, wcet: 2, m: 3, k: 8}
expect: {verdict: violated, time: 8256, task: 4, sequence: "0011000"}
---
name: "fails-after-1623-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 14, wcet: 2, m: 1, k: 7}
  - {period: 7, wcet: 3, m: 1, k: 8}
  - {period: 7, wcet: 3, m: 1, k: 3}
  - {period: 14, wcet: 2, m: 3, k: 8}
  - {period: 14, wcet: 3, m: 3, k: 7}
  - {period: 14, wcet: 4, m: 3, k: 6}
  - {period: 14, wcet: 2, m: 2, k: 8}
  - {period: 7, wcet: 2, m: 2, k: 6}
expect: {verdict: violated, time: 22722, task: 6, sequence: "00100000"}
---
name: "fails-after-716-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 5, wcet: 2, m: 1, k: 8}
  - {period: 5, wcet: 1, m: 3, k: 4}
  - {period: 5, wcet: 1, m: 4, k: 7}
  - {period: 5, wcet: 1, m: 5, k: 7}
  - {period: 5, wcet: 1, m: 5, k: 7}
  - {period: 5, wcet: 1, m: 3, k: 6}
  - {period: 5, wcet: 1, m: 3, k: 7}
  - {period: 5, wcet: 1, m: 5, k: 7}
expect: {verdict: violated, time: 3580, task: 7, sequence: "1101010"}
---
name: "fails-after-1648-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 15, wcet: 4, m: 1, k: 7}
  - {period: 15, wcet: 5, m: 2, k: 7}
  - {period: 15, wcet: 2, m: 4, k: 8}
  - {period: 15, wcet: 6, m: 3, k: 7}
  - {period: 15, wcet: 1, m: 2, k: 7}
  - {period: 15, wcet: 5, m: 3, k: 7}
  - {period: 15, wcet: 7, m: 1, k: 7}
  - {period: 15, wcet: 1, m: 4, k: 8}
expect: {verdict: violated, time: 24720, task: 7, sequence: "00110010"}
---
name: "cycle-of-3240-edf-nonpreemptive-skip"
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-3089-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 12, wcet: 3, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 2, k: 8}
  - {period: 6, wcet: 3, m: 3, k: 8}
  - {period: 12, wcet: 1, m: 1, k: 6}
  - {period: 6, wcet: 3, m: 2, k: 6}
  - {period: 12, wcet: 1, m: 3, k: 8}
  - {period: 6, wcet: 2, m: 1, k: 6}
  - {period: 12, wcet: 3, m: 5, k: 8}
expect: {verdict: schedulable, transient: 468, period: 37068}
---
name: "cycle-of-3240-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-3240-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-3240-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-3625-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 12, wcet: 2, m: 4, k: 8}
  - {period: 12, wcet: 3, m: 1, k: 7}
  - {period: 12, wcet: 2, m: 5, k: 8}
  - {period: 12, wcet: 2, m: 4, k: 8}
  - {period: 6, wcet: 5, m: 2, k: 6}
  - {period: 6, wcet: 1, m: 1, k: 3}
  - {period: 12, wcet: 2, m: 5, k: 8}
expect: {verdict: schedulable, transient: 756, period: 43500}
---
name: "cycle-of-3045-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 1, m: 2, k: 7}
  - {period: 3, wcet: 2, m: 1, k: 6}
  - {period: 3, wcet: 2, m: 1, k: 8}
  - {period: 3, wcet: 2, m: 4, k: 6}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 3, wcet: 1, m: 2, k: 8}
  - {period: 3, wcet: 1, m: 3, k: 8}
expect: {verdict: schedulable, transient: 66, period: 18270}
---
name: "cycle-of-3240-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-3185-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 5, wcet: 2, m: 4, k: 8}
  - {period: 5, wcet: 2, m: 4, k: 8}
  - {period: 5, wcet: 2, m: 3, k: 8}
  - {period: 5, wcet: 1, m: 2, k: 6}
  - {period: 10, wcet: 1, m: 3, k: 6}
  - {period: 10, wcet: 1, m: 1, k: 8}
  - {period: 10, wcet: 1, m: 1, k: 6}
  - {period: 5, wcet: 2, m: 4, k: 7}
expect: {verdict: schedulable, transient: 160, period: 31850}
---
name: "cycle-of-3240-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-3240-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-3240-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-3240-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-2020-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 12, wcet: 2, m: 3, k: 8}
  - {period: 6, wcet: 1, m: 3, k: 8}
  - {period: 12, wcet: 2, m: 3, k: 7}
  - {period: 12, wcet: 1, m: 3, k: 8}
  - {period: 6, wcet: 2, m: 1, k: 6}
  - {period: 6, wcet: 3, m: 2, k: 6}
  - {period: 6, wcet: 2, m: 2, k: 8}
  - {period: 6, wcet: 3, m: 2, k: 6}
expect: {verdict: schedulable, transient: 1692, period: 24240}
---
name: "cycle-of-3240-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-3240-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-3240-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-3240-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-3240-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 6, wcet: 1, m: 5, k: 8}
  - {period: 6, wcet: 2, m: 4, k: 4}
  - {period: 6, wcet: 1, m: 1, k: 8}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 6}
  - {period: 6, wcet: 1, m: 5, k: 7}
  - {period: 6, wcet: 1, m: 4, k: 7}
  - {period: 6, wcet: 1, m: 3, k: 7}
expect: {verdict: schedulable, transient: 1266, period: 19440}
---
name: "cycle-of-1170-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 16, wcet: 4, m: 1, k: 5}
  - {period: 16, wcet: 5, m: 2, k: 7}
  - {period: 16, wcet: 1, m: 5, k: 8}
  - {period: 16, wcet: 6, m: 3, k: 7}
  - {period: 16, wcet: 1, m: 3, k: 8}
  - {period: 16, wcet: 5, m: 3, k: 7}
  - {period: 16, wcet: 7, m: 1, k: 7}
  - {period: 16, wcet: 4, m: 1, k: 6}
expect: {verdict: schedulable, transient: 3888, period: 18720}
