# For each rule set, a set whose period is more than 300 hyperperiods.
# `dbp crosscheck corpus/deep` has two simulators confirm each `expect`.
name: "cycle-in-hundreds-edf-nonpreemptive-skip"
tasks:
  - {period: 3, wcet: 2, m: 4, k: 16}
  - {period: 3, wcet: 3, m: 1, k: 13}
  - {period: 3, wcet: 3, m: 7, k: 14}
expect: {verdict: schedulable, transient: 45, period: 978}
---
name: "cycle-in-hundreds-edf-nonpreemptive-abort"
rules: {tie_break: edf, preemptive: false, late_jobs: abort}
tasks:
  - {period: 6, wcet: 5, m: 7, k: 15}
  - {period: 6, wcet: 5, m: 4, k: 16}
  - {period: 6, wcet: 4, m: 1, k: 13}
expect: {verdict: schedulable, transient: 90, period: 1956}
---
name: "cycle-in-hundreds-edf-preemptive-skip"
rules: {tie_break: edf, preemptive: true, late_jobs: skip}
tasks:
  - {period: 4, wcet: 4, m: 7, k: 15}
  - {period: 4, wcet: 2, m: 3, k: 16}
  - {period: 4, wcet: 4, m: 2, k: 13}
expect: {verdict: schedulable, transient: 60, period: 1308}
---
name: "cycle-in-hundreds-edf-preemptive-abort"
rules: {tie_break: edf, preemptive: true, late_jobs: abort}
tasks:
  - {period: 2, wcet: 2, m: 3, k: 16}
  - {period: 2, wcet: 2, m: 3, k: 13}
  - {period: 2, wcet: 1, m: 2, k: 14}
  - {period: 2, wcet: 2, m: 3, k: 14}
expect: {verdict: schedulable, transient: 34, period: 600}
---
name: "cycle-in-hundreds-rm-nonpreemptive-skip"
rules: {tie_break: rm, preemptive: false, late_jobs: skip}
tasks:
  - {period: 2, wcet: 2, m: 1, k: 12}
  - {period: 2, wcet: 2, m: 7, k: 13}
  - {period: 2, wcet: 2, m: 4, k: 14}
expect: {verdict: schedulable, transient: 26, period: 652}
---
name: "cycle-in-hundreds-rm-nonpreemptive-abort"
rules: {tie_break: rm, preemptive: false, late_jobs: abort}
tasks:
  - {period: 3, wcet: 3, m: 3, k: 10}
  - {period: 3, wcet: 2, m: 1, k: 10}
  - {period: 3, wcet: 2, m: 3, k: 11}
  - {period: 3, wcet: 2, m: 3, k: 12}
expect: {verdict: schedulable, transient: 51, period: 936}
---
name: "cycle-in-hundreds-rm-preemptive-skip"
rules: {tie_break: rm, preemptive: true, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, m: 7, k: 14}
  - {period: 2, wcet: 1, m: 3, k: 14}
  - {period: 2, wcet: 1, m: 2, k: 5}
  - {period: 2, wcet: 1, m: 7, k: 15}
expect: {verdict: schedulable, transient: 94, period: 620}
---
name: "cycle-in-hundreds-rm-preemptive-abort"
rules: {tie_break: rm, preemptive: true, late_jobs: abort}
tasks:
  - {period: 2, wcet: 1, m: 5, k: 7}
  - {period: 2, wcet: 1, m: 1, k: 11}
  - {period: 2, wcet: 1, m: 8, k: 11}
  - {period: 2, wcet: 1, m: 2, k: 9}
expect: {verdict: schedulable, transient: 52, period: 684}
---
name: "cycle-in-hundreds-fifo-nonpreemptive-skip"
rules: {tie_break: fifo, preemptive: false, late_jobs: skip}
tasks:
  - {period: 3, wcet: 3, m: 1, k: 13}
  - {period: 3, wcet: 2, m: 7, k: 14}
  - {period: 3, wcet: 2, m: 4, k: 15}
expect: {verdict: schedulable, transient: 42, period: 978}
---
name: "cycle-in-hundreds-fifo-nonpreemptive-abort"
rules: {tie_break: fifo, preemptive: false, late_jobs: abort}
tasks:
  - {period: 5, wcet: 4, m: 7, k: 13}
  - {period: 5, wcet: 4, m: 4, k: 14}
  - {period: 5, wcet: 5, m: 1, k: 11}
expect: {verdict: schedulable, transient: 65, period: 1630}
---
name: "cycle-in-hundreds-fifo-preemptive-skip"
rules: {tie_break: fifo, preemptive: true, late_jobs: skip}
tasks:
  - {period: 3, wcet: 2, m: 5, k: 16}
  - {period: 3, wcet: 1, m: 1, k: 7}
  - {period: 3, wcet: 1, m: 3, k: 14}
  - {period: 3, wcet: 2, m: 4, k: 15}
expect: {verdict: schedulable, transient: 63, period: 945}
---
name: "cycle-in-hundreds-fifo-preemptive-abort"
rules: {tie_break: fifo, preemptive: true, late_jobs: abort}
tasks:
  - {period: 5, wcet: 5, m: 7, k: 15}
  - {period: 5, wcet: 5, m: 4, k: 16}
  - {period: 5, wcet: 2, m: 1, k: 13}
expect: {verdict: schedulable, transient: 75, period: 1630}
---
name: "cycle-in-hundreds-index-nonpreemptive-skip"
rules: {tie_break: index, preemptive: false, late_jobs: skip}
tasks:
  - {period: 3, wcet: 3, m: 7, k: 14}
  - {period: 3, wcet: 3, m: 4, k: 15}
  - {period: 3, wcet: 3, m: 1, k: 12}
expect: {verdict: schedulable, transient: 42, period: 978}
---
name: "cycle-in-hundreds-index-nonpreemptive-abort"
rules: {tie_break: index, preemptive: false, late_jobs: abort}
tasks:
  - {period: 3, wcet: 3, m: 6, k: 12}
  - {period: 3, wcet: 2, m: 1, k: 7}
  - {period: 3, wcet: 1, m: 1, k: 13}
  - {period: 3, wcet: 3, m: 1, k: 11}
expect: {verdict: schedulable, transient: 42, period: 924}
---
name: "cycle-in-hundreds-index-preemptive-skip"
rules: {tie_break: index, preemptive: true, late_jobs: skip}
tasks:
  - {period: 2, wcet: 1, m: 4, k: 13}
  - {period: 2, wcet: 1, m: 4, k: 11}
  - {period: 2, wcet: 1, m: 4, k: 13}
  - {period: 2, wcet: 1, m: 8, k: 10}
expect: {verdict: schedulable, transient: 108, period: 614}
---
name: "cycle-in-hundreds-index-preemptive-abort"
rules: {tie_break: index, preemptive: true, late_jobs: abort}
tasks:
  - {period: 6, wcet: 4, m: 2, k: 7}
  - {period: 6, wcet: 1, m: 2, k: 11}
  - {period: 6, wcet: 1, m: 4, k: 13}
  - {period: 6, wcet: 3, m: 1, k: 3}
expect: {verdict: schedulable, transient: 150, period: 1890}
