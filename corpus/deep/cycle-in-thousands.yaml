# For each rule set, a set whose period is more than 4,096 hyperperiods.
# `dbp crosscheck corpus/deep` has two simulators confirm each `expect`.
name: "cycle-in-thousands-edf-nonpreemptive-skip"
tasks:
  - {period: 2, wcet: 1, m: 4, k: 30}
  - {period: 2, wcet: 1, m: 3, k: 29}
  - {period: 2, wcet: 1, m: 17, k: 29}
  - {period: 2, wcet: 1, m: 19, k: 28}
expect: {verdict: schedulable, transient: 976, period: 9238}
---
name: "cycle-in-thousands-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 1, m: 11, k: 25}
  - {period: 2, wcet: 1, m: 3, k: 24}
  - {period: 2, wcet: 2, m: 10, k: 28}
  - {period: 2, wcet: 1, m: 3, k: 15}
expect: {verdict: schedulable, transient: 1120, period: 9626}
---
name: "cycle-in-thousands-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 4, wcet: 4, m: 3, k: 29}
  - {period: 4, wcet: 4, m: 13, k: 29}
  - {period: 4, wcet: 3, m: 3, k: 23}
  - {period: 4, wcet: 3, m: 6, k: 31}
expect: {verdict: schedulable, transient: 1504, period: 17920}
---
name: "cycle-in-thousands-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 2, wcet: 1, m: 16, k: 28}
  - {period: 2, wcet: 1, m: 7, k: 13}
  - {period: 2, wcet: 1, m: 15, k: 27}
  - {period: 2, wcet: 1, m: 3, k: 23}
expect: {verdict: schedulable, transient: 446, period: 9958}
---
name: "cycle-in-thousands-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 3, wcet: 2, m: 3, k: 22}
  - {period: 3, wcet: 1, m: 7, k: 13}
  - {period: 3, wcet: 1, m: 13, k: 25}
  - {period: 3, wcet: 2, m: 10, k: 25}
expect: {verdict: schedulable, transient: 1836, period: 12822}
---
name: "cycle-in-thousands-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 2, wcet: 1, m: 10, k: 21}
  - {period: 2, wcet: 1, m: 1, k: 24}
  - {period: 2, wcet: 1, m: 1, k: 6}
  - {period: 2, wcet: 1, m: 7, k: 26}
  - {period: 2, wcet: 1, m: 4, k: 15}
expect: {verdict: schedulable, transient: 1368, period: 8490}
---
name: "cycle-in-thousands-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 3, wcet: 1, m: 7, k: 22}
  - {period: 3, wcet: 1, m: 4, k: 19}
  - {period: 3, wcet: 1, m: 12, k: 30}
  - {period: 3, wcet: 3, m: 2, k: 23}
  - {period: 3, wcet: 2, m: 3, k: 10}
  - {period: 3, wcet: 2, m: 1, k: 27}
expect: {verdict: schedulable, transient: 876, period: 12696}
---
name: "cycle-in-thousands-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 2, wcet: 1, m: 3, k: 32}
  - {period: 2, wcet: 2, m: 4, k: 30}
  - {period: 2, wcet: 2, m: 15, k: 25}
  - {period: 2, wcet: 2, m: 2, k: 25}
expect: {verdict: schedulable, transient: 798, period: 8874}
---
name: "cycle-in-thousands-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 2, m: 5, k: 15}
  - {period: 2, wcet: 2, m: 1, k: 16}
  - {period: 2, wcet: 2, m: 5, k: 16}
  - {period: 2, wcet: 2, m: 3, k: 17}
expect: {verdict: schedulable, transient: 36, period: 8700}
---
name: "cycle-in-thousands-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 4, wcet: 1, m: 2, k: 8}
  - {period: 4, wcet: 1, m: 14, k: 32}
  - {period: 4, wcet: 3, m: 2, k: 10}
  - {period: 4, wcet: 3, m: 12, k: 23}
expect: {verdict: schedulable, transient: 1416, period: 16956}
---
name: "cycle-in-thousands-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, m: 6, k: 26}
  - {period: 2, wcet: 1, m: 11, k: 26}
  - {period: 2, wcet: 1, m: 3, k: 10}
  - {period: 2, wcet: 1, m: 3, k: 29}
expect: {verdict: schedulable, transient: 144, period: 8874}
---
name: "cycle-in-thousands-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 3, wcet: 1, m: 9, k: 27}
  - {period: 3, wcet: 1, m: 8, k: 17}
  - {period: 3, wcet: 2, m: 14, k: 32}
  - {period: 3, wcet: 1, m: 11, k: 22}
expect: {verdict: schedulable, transient: 1002, period: 12975}
---
name: "cycle-in-thousands-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 2, m: 2, k: 6}
  - {period: 4, wcet: 2, m: 5, k: 27}
  - {period: 4, wcet: 1, m: 1, k: 25}
expect: {verdict: schedulable, transient: 472, period: 17208}
---
name: "cycle-in-thousands-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 3, wcet: 2, m: 8, k: 17}
  - {period: 3, wcet: 2, m: 4, k: 16}
  - {period: 3, wcet: 1, m: 9, k: 23}
  - {period: 3, wcet: 1, m: 8, k: 28}
expect: {verdict: schedulable, transient: 1263, period: 13290}
---
name: "cycle-in-thousands-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 6, wcet: 5, m: 1, k: 24}
  - {period: 6, wcet: 4, m: 8, k: 24}
  - {period: 6, wcet: 3, m: 2, k: 22}
  - {period: 6, wcet: 4, m: 7, k: 20}
expect: {verdict: schedulable, transient: 492, period: 25218}
---
name: "cycle-in-thousands-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 2, wcet: 1, m: 6, k: 28}
  - {period: 2, wcet: 1, m: 8, k: 23}
  - {period: 2, wcet: 1, m: 8, k: 29}
  - {period: 2, wcet: 1, m: 2, k: 8}
expect: {verdict: schedulable, transient: 1814, period: 8664}
