# Late failures and long cycles of up to 8 tasks with k ≤ 32, with offsets.
# `just deepen` writes this file. The number in a name counts hyperperiods.
name: "fails-after-3049-edf-nonpreemptive-skip"
tasks:
  - {period: 3, wcet: 2, offset: 1, m: 6, k: 30}
  - {period: 6, wcet: 2, m: 5, k: 30}
  - {period: 3, wcet: 3, m: 3, k: 17}
  - {period: 6, wcet: 2, offset: 4, m: 2, k: 25}
  - {period: 6, wcet: 2, offset: 1, m: 5, k: 22}
  - {period: 3, wcet: 2, offset: 3, m: 5, k: 27}
  - {period: 3, wcet: 3, offset: 2, m: 5, k: 29}
expect: {verdict: violated, time: 18300, task: 2, sequence: "00110000000000000"}
---
name: "fails-after-3284-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 3, wcet: 2, offset: 2, m: 8, k: 28}
  - {period: 6, wcet: 2, offset: 1, m: 1, k: 24}
  - {period: 3, wcet: 1, offset: 2, m: 2, k: 31}
  - {period: 3, wcet: 3, offset: 1, m: 4, k: 22}
  - {period: 6, wcet: 2, offset: 6, m: 5, k: 32}
  - {period: 3, wcet: 3, offset: 1, m: 6, k: 28}
  - {period: 2, wcet: 2, offset: 2, m: 1, k: 21}
expect: {verdict: violated, time: 19712, task: 0, sequence: "0000010100010000100101000010"}
---
name: "fails-after-1393-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 4, offset: 5, m: 3, k: 17}
  - {period: 6, wcet: 2, m: 3, k: 22}
  - {period: 6, wcet: 5, offset: 2, m: 6, k: 23}
  - {period: 6, wcet: 2, m: 9, k: 21}
  - {period: 6, wcet: 2, offset: 6, m: 5, k: 19}
  - {period: 6, wcet: 2, m: 5, k: 19}
  - {period: 3, wcet: 1, offset: 17, m: 13, k: 32}
expect: {verdict: violated, time: 8375, task: 6, sequence: "00001011101111001100000010010000"}
---
name: "fails-after-3035-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 10, wcet: 8, offset: 3, m: 7, k: 25}
  - {period: 10, wcet: 5, offset: 1, m: 7, k: 27}
  - {period: 5, wcet: 1, offset: 1, m: 1, k: 20}
  - {period: 10, wcet: 1, m: 4, k: 19}
  - {period: 10, wcet: 5, offset: 5, m: 6, k: 19}
  - {period: 5, wcet: 2, offset: 4, m: 7, k: 26}
  - {period: 5, wcet: 3, m: 1, k: 22}
expect: {verdict: violated, time: 30363, task: 0, sequence: "0010001001000100100001000"}
---
name: "fails-after-1697-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, offset: 1, m: 4, k: 12}
  - {period: 2, wcet: 1, m: 1, k: 14}
  - {period: 2, wcet: 1, offset: 1, m: 3, k: 13}
  - {period: 2, wcet: 1, m: 5, k: 12}
  - {period: 2, wcet: 1, offset: 1, m: 2, k: 10}
  - {period: 2, wcet: 1, offset: 1, m: 2, k: 10}
  - {period: 2, wcet: 1, m: 5, k: 12}
expect: {verdict: violated, time: 3395, task: 4, sequence: "0001000000"}
---
name: "fails-after-3676-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 3, wcet: 2, offset: 5, m: 6, k: 21}
  - {period: 6, wcet: 6, offset: 3, m: 3, k: 27}
  - {period: 6, wcet: 3, offset: 5, m: 6, k: 20}
  - {period: 6, wcet: 4, m: 2, k: 29}
  - {period: 6, wcet: 2, offset: 4, m: 3, k: 20}
  - {period: 6, wcet: 4, m: 2, k: 24}
  - {period: 6, wcet: 2, offset: 4, m: 3, k: 20}
expect: {verdict: violated, time: 22064, task: 0, sequence: "000000001011100001000"}
---
name: "fails-after-3183-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 8, wcet: 1, offset: 4, m: 7, k: 30}
  - {period: 16, wcet: 9, offset: 2, m: 3, k: 19}
  - {period: 16, wcet: 6, offset: 2, m: 1, k: 24}
  - {period: 16, wcet: 8, offset: 5, m: 3, k: 23}
  - {period: 4, wcet: 4, offset: 4, m: 5, k: 30}
  - {period: 16, wcet: 4, m: 4, k: 21}
  - {period: 8, wcet: 6, offset: 6, m: 5, k: 23}
  - {period: 8, wcet: 1, offset: 8, m: 7, k: 30}
expect: {verdict: violated, time: 50949, task: 3, sequence: "00001000000010000000000"}
---
name: "fails-after-5202-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 8, wcet: 1, offset: 5, m: 7, k: 23}
  - {period: 8, wcet: 5, offset: 4, m: 12, k: 25}
  - {period: 8, wcet: 2, offset: 5, m: 12, k: 30}
  - {period: 4, wcet: 1, offset: 1, m: 6, k: 23}
  - {period: 8, wcet: 3, offset: 8, m: 11, k: 30}
  - {period: 8, wcet: 2, offset: 5, m: 12, k: 32}
  - {period: 8, wcet: 1, offset: 4, m: 10, k: 30}
expect: {verdict: violated, time: 41628, task: 6, sequence: "010101000110011000001000001000"}
---
name: "fails-after-3631-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 2, offset: 2, m: 5, k: 22}
  - {period: 2, wcet: 1, offset: 1, m: 6, k: 21}
  - {period: 2, wcet: 2, m: 3, k: 20}
  - {period: 2, wcet: 2, offset: 1, m: 2, k: 22}
  - {period: 2, wcet: 2, m: 1, k: 31}
  - {period: 4, wcet: 1, m: 3, k: 21}
  - {period: 4, wcet: 3, offset: 1, m: 3, k: 28}
expect: {verdict: violated, time: 14527, task: 3, sequence: "0000000000001000000000"}
---
name: "fails-after-1173-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 9, wcet: 9, offset: 8, m: 8, k: 24}
  - {period: 18, wcet: 6, offset: 12, m: 3, k: 23}
  - {period: 9, wcet: 7, offset: 7, m: 3, k: 32}
  - {period: 9, wcet: 2, offset: 3, m: 4, k: 27}
  - {period: 9, wcet: 8, offset: 7, m: 4, k: 32}
  - {period: 9, wcet: 8, offset: 7, m: 4, k: 32}
expect: {verdict: violated, time: 21139, task: 4, sequence: "00000000100000001000000001000000"}
---
name: "fails-after-2564-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, offset: 1, m: 10, k: 29}
  - {period: 2, wcet: 1, offset: 2, m: 7, k: 26}
  - {period: 2, wcet: 2, m: 6, k: 20}
  - {period: 2, wcet: 1, offset: 1, m: 1, k: 21}
  - {period: 2, wcet: 2, offset: 1, m: 6, k: 25}
expect: {verdict: violated, time: 5130, task: 2, sequence: "00100100100100100000"}
---
name: "fails-after-3095-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 7, wcet: 7, offset: 6, m: 2, k: 29}
  - {period: 7, wcet: 7, offset: 4, m: 3, k: 23}
  - {period: 7, wcet: 1, offset: 3, m: 2, k: 19}
  - {period: 7, wcet: 3, offset: 3, m: 4, k: 25}
  - {period: 7, wcet: 6, offset: 3, m: 5, k: 22}
  - {period: 7, wcet: 1, offset: 5, m: 1, k: 28}
  - {period: 14, wcet: 4, offset: 4, m: 2, k: 21}
  - {period: 7, wcet: 6, offset: 5, m: 3, k: 18}
expect: {verdict: violated, time: 43342, task: 7, sequence: "000000000100010000"}
---
name: "fails-after-2498-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 3, wcet: 3, offset: 2, m: 1, k: 21}
  - {period: 3, wcet: 1, m: 2, k: 23}
  - {period: 2, wcet: 2, offset: 5, m: 1, k: 23}
  - {period: 2, wcet: 1, offset: 1, m: 5, k: 17}
  - {period: 6, wcet: 4, offset: 3, m: 5, k: 24}
  - {period: 3, wcet: 3, m: 2, k: 24}
  - {period: 2, wcet: 1, m: 4, k: 27}
  - {period: 6, wcet: 4, m: 11, k: 30}
expect: {verdict: violated, time: 14995, task: 2, sequence: "00000000000000000000000"}
---
name: "fails-after-3054-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 3, wcet: 2, offset: 2, m: 8, k: 28}
  - {period: 3, wcet: 3, offset: 2, m: 4, k: 23}
  - {period: 3, wcet: 1, offset: 2, m: 2, k: 31}
  - {period: 6, wcet: 2, offset: 6, m: 5, k: 32}
  - {period: 6, wcet: 1, m: 1, k: 24}
  - {period: 3, wcet: 3, offset: 1, m: 6, k: 27}
  - {period: 2, wcet: 2, offset: 2, m: 1, k: 21}
expect: {verdict: violated, time: 18334, task: 6, sequence: "000000000000000000000"}
---
name: "fails-after-4923-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 14, wcet: 3, offset: 11, m: 10, k: 29}
  - {period: 7, wcet: 1, offset: 6, m: 8, k: 23}
  - {period: 7, wcet: 5, offset: 3, m: 9, k: 31}
  - {period: 7, wcet: 6, offset: 4, m: 14, k: 29}
expect: {verdict: violated, time: 68940, task: 3, sequence: "00101101101010010101001010010"}
---
name: "fails-after-4284-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 9, wcet: 7, offset: 8, m: 8, k: 24}
  - {period: 18, wcet: 7, offset: 5, m: 3, k: 23}
  - {period: 9, wcet: 8, offset: 8, m: 3, k: 32}
  - {period: 9, wcet: 2, offset: 9, m: 4, k: 27}
  - {period: 9, wcet: 8, offset: 7, m: 3, k: 32}
  - {period: 9, wcet: 2, offset: 9, m: 4, k: 27}
expect: {verdict: violated, time: 77137, task: 4, sequence: "00000000100000000010000000000000"}
---
name: "fails-after-5239-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 12, wcet: 5, offset: 12, m: 7, k: 23}
  - {period: 12, wcet: 5, offset: 8, m: 9, k: 30}
  - {period: 12, wcet: 6, offset: 2, m: 6, k: 29}
  - {period: 12, wcet: 2, offset: 3, m: 9, k: 28}
  - {period: 12, wcet: 4, offset: 1, m: 7, k: 28}
  - {period: 12, wcet: 3, offset: 5, m: 7, k: 28}
  - {period: 12, wcet: 5, offset: 9, m: 8, k: 22}
expect: {verdict: violated, time: 62881, task: 4, sequence: "0000001000010001100001000100"}
---
name: "fails-after-2314-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 3, wcet: 2, m: 4, k: 17}
  - {period: 2, wcet: 1, offset: 13, m: 4, k: 17}
  - {period: 6, wcet: 3, m: 9, k: 18}
  - {period: 3, wcet: 1, offset: 8, m: 4, k: 32}
  - {period: 3, wcet: 2, offset: 1, m: 5, k: 25}
expect: {verdict: violated, time: 13902, task: 0, sequence: "00000100101000000"}
---
name: "fails-after-3674-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 16, wcet: 10, offset: 9, m: 4, k: 31}
  - {period: 16, wcet: 7, offset: 4, m: 7, k: 28}
  - {period: 16, wcet: 2, offset: 13, m: 3, k: 19}
  - {period: 4, wcet: 1, offset: 1, m: 6, k: 29}
  - {period: 8, wcet: 3, offset: 5, m: 7, k: 25}
  - {period: 8, wcet: 1, offset: 4, m: 8, k: 28}
  - {period: 16, wcet: 10, offset: 15, m: 3, k: 31}
  - {period: 16, wcet: 2, offset: 13, m: 3, k: 19}
expect: {verdict: violated, time: 58805, task: 3, sequence: "00100100000000010000000010010"}
---
name: "fails-after-3325-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 3, wcet: 2, offset: 1, m: 10, k: 31}
  - {period: 3, wcet: 1, offset: 2, m: 3, k: 18}
  - {period: 1, wcet: 1, m: 1, k: 30}
  - {period: 1, wcet: 1, m: 4, k: 31}
  - {period: 1, wcet: 1, offset: 1, m: 4, k: 26}
  - {period: 3, wcet: 1, offset: 2, m: 3, k: 18}
expect: {verdict: violated, time: 9978, task: 3, sequence: "0100000000010000000000000001000"}
---
name: "cycle-of-6118-edf-nonpreemptive-skip"
tasks:
  - {period: 2, wcet: 1, m: 3, k: 23}
  - {period: 2, wcet: 2, m: 1, k: 27}
  - {period: 2, wcet: 2, offset: 1, m: 2, k: 19}
  - {period: 2, wcet: 2, m: 6, k: 27}
  - {period: 2, wcet: 1, m: 4, k: 32}
  - {period: 2, wcet: 1, m: 7, k: 24}
expect: {verdict: schedulable, transient: 3852, period: 12236}
---
name: "cycle-of-3120-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 4, wcet: 2, offset: 1, m: 7, k: 18}
  - {period: 8, wcet: 1, m: 5, k: 28}
  - {period: 4, wcet: 2, offset: 1, m: 1, k: 18}
  - {period: 2, wcet: 2, offset: 3, m: 7, k: 22}
  - {period: 2, wcet: 2, offset: 3, m: 6, k: 24}
expect: {verdict: schedulable, transient: 4416, period: 24960}
---
name: "cycle-of-3705-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 4, offset: 5, m: 7, k: 18}
  - {period: 3, wcet: 1, offset: 2, m: 6, k: 26}
  - {period: 3, wcet: 3, offset: 2, m: 5, k: 27}
  - {period: 6, wcet: 2, offset: 3, m: 1, k: 31}
  - {period: 3, wcet: 1, m: 2, k: 25}
  - {period: 3, wcet: 2, offset: 2, m: 6, k: 25}
expect: {verdict: schedulable, transient: 1872, period: 22230}
---
name: "cycle-of-2535-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 7, wcet: 2, offset: 3, m: 1, k: 23}
  - {period: 7, wcet: 2, offset: 8, m: 2, k: 25}
  - {period: 7, wcet: 1, m: 6, k: 32}
  - {period: 14, wcet: 5, offset: 5, m: 3, k: 21}
  - {period: 14, wcet: 2, offset: 13, m: 2, k: 22}
  - {period: 7, wcet: 2, offset: 5, m: 2, k: 27}
  - {period: 7, wcet: 6, offset: 3, m: 2, k: 26}
  - {period: 14, wcet: 3, offset: 1, m: 3, k: 23}
expect: {verdict: schedulable, transient: 9842, period: 35490}
---
name: "cycle-of-3155-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 4, wcet: 2, offset: 2, m: 15, k: 30}
  - {period: 4, wcet: 1, offset: 1, m: 2, k: 19}
  - {period: 8, wcet: 1, offset: 7, m: 5, k: 24}
  - {period: 2, wcet: 2, offset: 1, m: 16, k: 30}
  - {period: 4, wcet: 1, offset: 1, m: 1, k: 16}
expect: {verdict: schedulable, transient: 8384, period: 25240}
---
name: "cycle-of-4134-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 6, wcet: 3, offset: 5, m: 6, k: 20}
  - {period: 6, wcet: 6, offset: 2, m: 3, k: 27}
  - {period: 6, wcet: 3, offset: 5, m: 6, k: 20}
  - {period: 6, wcet: 5, m: 2, k: 29}
  - {period: 6, wcet: 6, m: 2, k: 24}
  - {period: 6, wcet: 3, offset: 5, m: 3, k: 19}
expect: {verdict: schedulable, transient: 34584, period: 24804}
---
name: "cycle-of-4879-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 16, wcet: 6, offset: 13, m: 7, k: 18}
  - {period: 8, wcet: 7, m: 8, k: 20}
  - {period: 16, wcet: 5, offset: 5, m: 4, k: 31}
  - {period: 8, wcet: 2, offset: 2, m: 1, k: 26}
expect: {verdict: schedulable, transient: 2416, period: 78064}
---
name: "cycle-of-505-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 3, wcet: 1, m: 3, k: 18}
  - {period: 6, wcet: 2, m: 5, k: 32}
  - {period: 2, wcet: 1, offset: 3, m: 2, k: 22}
  - {period: 6, wcet: 3, offset: 2, m: 15, k: 29}
  - {period: 3, wcet: 1, m: 14, k: 27}
expect: {verdict: schedulable, transient: 11586, period: 3030}
---
name: "cycle-of-3006-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, offset: 1, m: 5, k: 21}
  - {period: 2, wcet: 2, m: 3, k: 20}
  - {period: 2, wcet: 2, offset: 1, m: 2, k: 22}
  - {period: 2, wcet: 1, m: 1, k: 31}
  - {period: 4, wcet: 1, m: 3, k: 21}
  - {period: 4, wcet: 3, offset: 1, m: 3, k: 29}
  - {period: 4, wcet: 3, offset: 1, m: 3, k: 29}
expect: {verdict: schedulable, transient: 1124, period: 12024}
---
name: "cycle-of-3314-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 2, offset: 2, m: 2, k: 30}
  - {period: 2, wcet: 1, m: 5, k: 32}
  - {period: 2, wcet: 1, offset: 2, m: 3, k: 28}
  - {period: 4, wcet: 1, offset: 2, m: 3, k: 25}
  - {period: 2, wcet: 1, m: 5, k: 32}
  - {period: 2, wcet: 1, m: 3, k: 24}
expect: {verdict: schedulable, transient: 2476, period: 13256}
---
name: "cycle-of-3174-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 3, wcet: 1, offset: 1, m: 9, k: 29}
  - {period: 3, wcet: 1, offset: 2, m: 7, k: 26}
  - {period: 3, wcet: 1, m: 6, k: 20}
  - {period: 3, wcet: 2, offset: 1, m: 6, k: 25}
  - {period: 3, wcet: 1, offset: 1, m: 1, k: 21}
expect: {verdict: schedulable, transient: 4995, period: 9522}
---
name: "cycle-of-4035-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 3, wcet: 1, m: 3, k: 11}
  - {period: 3, wcet: 1, offset: 2, m: 6, k: 12}
  - {period: 3, wcet: 1, m: 5, k: 15}
  - {period: 3, wcet: 1, m: 4, k: 16}
  - {period: 3, wcet: 1, m: 5, k: 11}
  - {period: 3, wcet: 1, m: 5, k: 14}
expect: {verdict: schedulable, transient: 891, period: 12105}
---
name: "cycle-of-3134-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, offset: 2, m: 13, k: 28}
  - {period: 2, wcet: 1, offset: 1, m: 7, k: 25}
  - {period: 2, wcet: 1, offset: 1, m: 11, k: 23}
  - {period: 2, wcet: 1, m: 13, k: 26}
expect: {verdict: schedulable, transient: 2444, period: 6268}
---
name: "cycle-of-3114-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 14, wcet: 2, offset: 6, m: 6, k: 20}
  - {period: 7, wcet: 3, offset: 2, m: 7, k: 31}
  - {period: 14, wcet: 4, offset: 13, m: 2, k: 23}
  - {period: 14, wcet: 4, offset: 4, m: 4, k: 28}
  - {period: 14, wcet: 1, offset: 5, m: 4, k: 30}
  - {period: 7, wcet: 4, offset: 4, m: 7, k: 27}
expect: {verdict: schedulable, transient: 24780, period: 43596}
---
name: "cycle-of-3687-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 6, offset: 4, m: 5, k: 22}
  - {period: 6, wcet: 2, offset: 1, m: 7, k: 27}
  - {period: 6, wcet: 6, offset: 4, m: 2, k: 30}
  - {period: 12, wcet: 3, offset: 12, m: 8, k: 32}
  - {period: 6, wcet: 3, offset: 4, m: 7, k: 20}
  - {period: 6, wcet: 5, offset: 4, m: 2, k: 31}
expect: {verdict: schedulable, transient: 3456, period: 44244}
---
name: "cycle-of-4379-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 9, wcet: 8, offset: 8, m: 8, k: 24}
  - {period: 18, wcet: 7, offset: 6, m: 3, k: 23}
  - {period: 9, wcet: 8, offset: 7, m: 3, k: 32}
  - {period: 9, wcet: 2, offset: 9, m: 4, k: 27}
  - {period: 9, wcet: 8, offset: 7, m: 3, k: 32}
expect: {verdict: schedulable, transient: 4050, period: 78822}
---
name: "cycle-of-3227-edf-nonpreemptive-overrun"
rules: {tie_break: edf, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 5, wcet: 1, m: 10, k: 17}
  - {period: 5, wcet: 2, offset: 4, m: 11, k: 20}
  - {period: 5, wcet: 1, m: 14, k: 27}
  - {period: 5, wcet: 1, offset: 4, m: 16, k: 30}
  - {period: 5, wcet: 2, m: 4, k: 17}
expect: {verdict: schedulable, transient: 10520, period: 16135}
---
name: "cycle-of-3320-rm-nonpreemptive-overrun"
rules: {tie_break: rm, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 12, wcet: 2, offset: 9, m: 5, k: 32}
  - {period: 6, wcet: 4, offset: 2, m: 7, k: 24}
  - {period: 6, wcet: 2, m: 12, k: 29}
  - {period: 6, wcet: 1, offset: 6, m: 7, k: 20}
expect: {verdict: schedulable, transient: 1272, period: 39840}
---
name: "cycle-of-1489-fifo-nonpreemptive-overrun"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 2, wcet: 1, offset: 1, m: 3, k: 12}
  - {period: 2, wcet: 1, m: 1, k: 14}
  - {period: 2, wcet: 1, offset: 1, m: 3, k: 13}
  - {period: 2, wcet: 1, offset: 1, m: 2, k: 10}
  - {period: 2, wcet: 1, offset: 1, m: 5, k: 12}
  - {period: 2, wcet: 1, offset: 1, m: 5, k: 12}
expect: {verdict: schedulable, transient: 254, period: 2978}
---
name: "cycle-of-3734-index-nonpreemptive-overrun"
rules: {tie_break: index, preemptive: false, late_jobs: abort, overrun: true}
tasks:
  - {period: 4, wcet: 2, offset: 1, m: 10, k: 31}
  - {period: 4, wcet: 1, m: 3, k: 18}
  - {period: 2, wcet: 1, offset: 2, m: 1, k: 30}
  - {period: 2, wcet: 1, m: 4, k: 31}
  - {period: 2, wcet: 1, offset: 1, m: 4, k: 26}
  - {period: 4, wcet: 1, offset: 2, m: 3, k: 18}
expect: {verdict: schedulable, transient: 680, period: 14936}
