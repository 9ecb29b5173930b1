# For each rule set, a set that first fails after more than 300 hyperperiods.
# `dbp crosscheck corpus/deep` has two simulators confirm each `expect`.
name: "fails-in-hundreds-edf-nonpreemptive-skip"
tasks:
  - {period: 3, wcet: 3, m: 1, k: 18}
  - {period: 3, wcet: 3, m: 1, k: 2}
  - {period: 6, wcet: 3, m: 1, k: 21}
expect: {verdict: violated, time: 1890, task: 1, sequence: "00"}
---
name: "fails-in-hundreds-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 4, wcet: 3, m: 3, k: 12}
  - {period: 4, wcet: 1, m: 3, k: 4}
  - {period: 4, wcet: 3, m: 3, k: 16}
  - {period: 4, wcet: 1, m: 7, k: 12}
expect: {verdict: violated, time: 1772, task: 2, sequence: "0000010000010000"}
---
name: "fails-in-hundreds-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 2, m: 3, k: 13}
  - {period: 3, wcet: 2, m: 1, k: 14}
  - {period: 3, wcet: 2, m: 7, k: 15}
  - {period: 6, wcet: 3, m: 1, k: 3}
  - {period: 6, wcet: 3, m: 1, k: 16}
expect: {verdict: violated, time: 2376, task: 2, sequence: "001010101010100"}
---
name: "fails-in-hundreds-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 4, wcet: 3, m: 3, k: 10}
  - {period: 4, wcet: 2, m: 4, k: 14}
  - {period: 4, wcet: 1, m: 5, k: 12}
  - {period: 4, wcet: 2, m: 5, k: 11}
expect: {verdict: violated, time: 1212, task: 3, sequence: "00101010100"}
---
name: "fails-in-hundreds-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 4, wcet: 2, m: 1, k: 2}
  - {period: 2, wcet: 2, m: 4, k: 15}
  - {period: 4, wcet: 1, m: 1, k: 13}
  - {period: 4, wcet: 2, m: 6, k: 14}
expect: {verdict: violated, time: 1236, task: 1, sequence: "000100100100000"}
---
name: "fails-in-hundreds-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 3, wcet: 1, m: 4, k: 15}
  - {period: 3, wcet: 3, m: 2, k: 10}
  - {period: 3, wcet: 2, m: 8, k: 22}
  - {period: 3, wcet: 2, m: 1, k: 14}
  - {period: 3, wcet: 1, m: 5, k: 14}
expect: {verdict: violated, time: 921, task: 2, sequence: "0001100010001100011000"}
---
name: "fails-in-hundreds-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 3, m: 3, k: 16}
  - {period: 3, wcet: 2, m: 5, k: 12}
  - {period: 6, wcet: 6, m: 1, k: 12}
  - {period: 6, wcet: 3, m: 6, k: 14}
expect: {verdict: violated, time: 1848, task: 3, sequence: "00011001100010"}
---
name: "fails-in-hundreds-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 4, wcet: 1, m: 1, k: 4}
  - {period: 4, wcet: 4, m: 3, k: 12}
  - {period: 4, wcet: 3, m: 2, k: 14}
  - {period: 4, wcet: 3, m: 3, k: 16}
expect: {verdict: violated, time: 1656, task: 3, sequence: "0000000000001100"}
---
name: "fails-in-hundreds-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 2, m: 1, k: 12}
  - {period: 2, wcet: 2, m: 1, k: 3}
  - {period: 2, wcet: 2, m: 1, k: 14}
  - {period: 2, wcet: 2, m: 1, k: 16}
expect: {verdict: violated, time: 636, task: 3, sequence: "0000000000000000"}
---
name: "fails-in-hundreds-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 4, wcet: 1, m: 2, k: 15}
  - {period: 4, wcet: 2, m: 3, k: 15}
  - {period: 4, wcet: 4, m: 7, k: 13}
  - {period: 4, wcet: 3, m: 1, k: 12}
expect: {verdict: violated, time: 1260, task: 3, sequence: "000000000000"}
---
name: "fails-in-hundreds-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 3, wcet: 2, m: 6, k: 14}
  - {period: 3, wcet: 1, m: 6, k: 8}
  - {period: 3, wcet: 1, m: 6, k: 14}
  - {period: 3, wcet: 2, m: 3, k: 12}
expect: {verdict: violated, time: 1464, task: 3, sequence: "001000000010"}
---
name: "fails-in-hundreds-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 2, wcet: 1, m: 3, k: 14}
  - {period: 2, wcet: 2, m: 4, k: 15}
  - {period: 2, wcet: 1, m: 6, k: 13}
  - {period: 2, wcet: 1, m: 7, k: 16}
expect: {verdict: violated, time: 728, task: 2, sequence: "1001001100100"}
---
name: "fails-in-hundreds-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 6, wcet: 2, m: 4, k: 22}
  - {period: 3, wcet: 3, m: 5, k: 23}
  - {period: 6, wcet: 4, m: 8, k: 18}
  - {period: 3, wcet: 2, m: 1, k: 12}
  - {period: 3, wcet: 2, m: 3, k: 12}
expect: {verdict: violated, time: 2028, task: 1, sequence: "00000001100000000001100"}
---
name: "fails-in-hundreds-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 6, wcet: 4, m: 1, k: 14}
  - {period: 6, wcet: 2, m: 3, k: 11}
  - {period: 3, wcet: 3, m: 1, k: 3}
  - {period: 6, wcet: 2, m: 2, k: 16}
expect: {verdict: violated, time: 1806, task: 2, sequence: "000"}
---
name: "fails-in-hundreds-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 6, m: 1, k: 24}
  - {period: 6, wcet: 5, m: 10, k: 21}
  - {period: 6, wcet: 6, m: 1, k: 22}
  - {period: 6, wcet: 3, m: 8, k: 19}
expect: {verdict: violated, time: 4488, task: 3, sequence: "0010101001010010010"}
---
name: "fails-in-hundreds-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 4, wcet: 2, m: 2, k: 10}
  - {period: 4, wcet: 4, m: 5, k: 13}
  - {period: 4, wcet: 2, m: 4, k: 13}
  - {period: 4, wcet: 3, m: 2, k: 14}
expect: {verdict: violated, time: 1284, task: 1, sequence: "0001000101010"}
