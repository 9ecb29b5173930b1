# For each rule set, a set that first fails after more than 5,000 hyperperiods.
# `dbp crosscheck corpus/deep` has two simulators confirm each `expect`.
name: "fails-in-thousands-edf-nonpreemptive-skip"
tasks:
  - {period: 3, wcet: 1, m: 6, k: 21}
  - {period: 3, wcet: 2, m: 9, k: 20}
  - {period: 3, wcet: 3, m: 1, k: 30}
  - {period: 3, wcet: 1, m: 3, k: 8}
  - {period: 3, wcet: 1, m: 6, k: 10}
  - {period: 3, wcet: 1, m: 8, k: 21}
expect: {verdict: violated, time: 15390, task: 4, sequence: "0111010100"}
---
name: "fails-in-thousands-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 1, m: 11, k: 25}
  - {period: 2, wcet: 1, m: 3, k: 24}
  - {period: 2, wcet: 2, m: 11, k: 28}
  - {period: 2, wcet: 1, m: 3, k: 15}
expect: {verdict: violated, time: 10890, task: 3, sequence: "001000000001000"}
---
name: "fails-in-thousands-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 4, m: 12, k: 20}
  - {period: 6, wcet: 5, m: 3, k: 23}
  - {period: 6, wcet: 4, m: 1, k: 22}
  - {period: 6, wcet: 2, m: 11, k: 18}
  - {period: 6, wcet: 2, m: 7, k: 21}
  - {period: 6, wcet: 1, m: 1, k: 10}
expect: {verdict: violated, time: 31272, task: 3, sequence: "110100010110011110"}
---
name: "fails-in-thousands-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 2, wcet: 2, m: 2, k: 27}
  - {period: 2, wcet: 1, m: 1, k: 13}
  - {period: 2, wcet: 1, m: 3, k: 7}
  - {period: 2, wcet: 1, m: 1, k: 4}
  - {period: 2, wcet: 1, m: 6, k: 32}
  - {period: 2, wcet: 1, m: 6, k: 24}
expect: {verdict: violated, time: 11714, task: 5, sequence: "010000100100000001010000"}
---
name: "fails-in-thousands-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, m: 8, k: 24}
  - {period: 2, wcet: 2, m: 2, k: 20}
  - {period: 2, wcet: 2, m: 1, k: 18}
  - {period: 2, wcet: 1, m: 7, k: 19}
  - {period: 2, wcet: 1, m: 7, k: 23}
  - {period: 2, wcet: 1, m: 13, k: 25}
expect: {verdict: violated, time: 10618, task: 5, sequence: "0100010110111001110100100"}
---
name: "fails-in-thousands-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 1, m: 4, k: 26}
  - {period: 2, wcet: 1, m: 8, k: 23}
  - {period: 2, wcet: 1, m: 1, k: 31}
  - {period: 2, wcet: 2, m: 10, k: 28}
  - {period: 2, wcet: 1, m: 4, k: 17}
expect: {verdict: violated, time: 10486, task: 4, sequence: "00001000011000000"}
---
name: "fails-in-thousands-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 3, wcet: 1, m: 6, k: 20}
  - {period: 3, wcet: 3, m: 3, k: 16}
  - {period: 3, wcet: 1, m: 12, k: 32}
  - {period: 3, wcet: 3, m: 3, k: 21}
  - {period: 3, wcet: 2, m: 2, k: 7}
  - {period: 3, wcet: 2, m: 1, k: 25}
expect: {verdict: violated, time: 15603, task: 4, sequence: "0000100"}
---
name: "fails-in-thousands-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 2, wcet: 1, m: 6, k: 26}
  - {period: 2, wcet: 1, m: 5, k: 31}
  - {period: 2, wcet: 2, m: 16, k: 32}
  - {period: 2, wcet: 1, m: 4, k: 26}
expect: {verdict: violated, time: 10378, task: 3, sequence: "01000000000000010000001000"}
---
name: "fails-in-thousands-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 3, wcet: 1, m: 1, k: 4}
  - {period: 3, wcet: 1, m: 1, k: 27}
  - {period: 3, wcet: 1, m: 5, k: 20}
  - {period: 3, wcet: 1, m: 6, k: 32}
  - {period: 3, wcet: 2, m: 2, k: 17}
  - {period: 3, wcet: 2, m: 18, k: 27}
expect: {verdict: violated, time: 16218, task: 5, sequence: "100110111010101110111011100"}
---
name: "fails-in-thousands-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 3, wcet: 1, m: 6, k: 32}
  - {period: 3, wcet: 2, m: 3, k: 17}
  - {period: 3, wcet: 1, m: 4, k: 12}
  - {period: 3, wcet: 3, m: 3, k: 13}
  - {period: 3, wcet: 2, m: 6, k: 20}
expect: {verdict: violated, time: 15561, task: 4, sequence: "01000000101010000100"}
---
name: "fails-in-thousands-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 2, m: 10, k: 21}
  - {period: 6, wcet: 2, m: 16, k: 28}
  - {period: 6, wcet: 3, m: 3, k: 14}
  - {period: 6, wcet: 3, m: 1, k: 11}
  - {period: 6, wcet: 2, m: 6, k: 7}
  - {period: 6, wcet: 2, m: 4, k: 18}
expect: {verdict: violated, time: 31476, task: 4, sequence: "1101110"}
---
name: "fails-in-thousands-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 4, wcet: 3, m: 4, k: 14}
  - {period: 2, wcet: 1, m: 9, k: 23}
  - {period: 4, wcet: 1, m: 9, k: 15}
  - {period: 4, wcet: 2, m: 10, k: 26}
expect: {verdict: violated, time: 20454, task: 1, sequence: "10100101110000010010000"}
---
name: "fails-in-thousands-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 3, wcet: 1, m: 8, k: 26}
  - {period: 3, wcet: 1, m: 4, k: 27}
  - {period: 3, wcet: 1, m: 1, k: 1}
  - {period: 3, wcet: 2, m: 11, k: 25}
  - {period: 3, wcet: 1, m: 4, k: 30}
  - {period: 3, wcet: 1, m: 4, k: 11}
expect: {verdict: violated, time: 15720, task: 5, sequence: "00001001010"}
---
name: "fails-in-thousands-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 1, m: 4, k: 20}
  - {period: 2, wcet: 2, m: 1, k: 26}
  - {period: 2, wcet: 2, m: 6, k: 29}
  - {period: 2, wcet: 1, m: 1, k: 21}
  - {period: 2, wcet: 1, m: 7, k: 23}
  - {period: 2, wcet: 1, m: 8, k: 17}
expect: {verdict: violated, time: 10550, task: 4, sequence: "01000011010001000010000"}
---
name: "fails-in-thousands-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 5, wcet: 2, m: 1, k: 6}
  - {period: 5, wcet: 1, m: 6, k: 13}
  - {period: 5, wcet: 1, m: 4, k: 23}
  - {period: 5, wcet: 1, m: 10, k: 29}
  - {period: 5, wcet: 4, m: 3, k: 9}
  - {period: 5, wcet: 3, m: 4, k: 8}
expect: {verdict: violated, time: 26180, task: 5, sequence: "10010100"}
---
name: "fails-in-thousands-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 5, wcet: 4, m: 2, k: 32}
  - {period: 5, wcet: 3, m: 4, k: 25}
  - {period: 5, wcet: 1, m: 2, k: 18}
  - {period: 5, wcet: 5, m: 11, k: 25}
  - {period: 5, wcet: 5, m: 5, k: 28}
expect: {verdict: violated, time: 28025, task: 4, sequence: "0000100000010000100100000000"}
