# More late failures and slow cycles under the paper's rules.
name: fails-at-216
tasks:
  - {period: 6, wcet: 4, m: 2, k: 7}
  - {period: 6, wcet: 5, m: 2, k: 5}
  - {period: 6, wcet: 5, m: 2, k: 8}
expect: {verdict: violated, time: 216, task: 2, sequence: "00010000"}
---
name: fails-at-1536
tasks:
  - {period: 6, wcet: 4, m: 3, k: 7}
  - {period: 12, wcet: 3, m: 3, k: 11}
  - {period: 6, wcet: 2, m: 4, k: 12}
  - {period: 12, wcet: 7, m: 4, k: 11}
expect: {verdict: violated, time: 1536, task: 0, sequence: "1000010"}
---
name: period-516
tasks:
  - {period: 12, wcet: 8, m: 1, k: 6}
  - {period: 12, wcet: 5, m: 3, k: 7}
  - {period: 12, wcet: 10, m: 2, k: 8}
expect: {verdict: schedulable, transient: 84, period: 516}
---
name: period-3348
tasks:
  - {period: 12, wcet: 4, m: 5, k: 10}
  - {period: 12, wcet: 5, m: 4, k: 11}
  - {period: 12, wcet: 4, m: 7, k: 12}
  - {period: 12, wcet: 6, m: 3, k: 8}
expect: {verdict: schedulable, transient: 1308, period: 3348}
---
name: period-118044
tasks:
  - {period: 12, wcet: 4, m: 7, k: 13}
  - {period: 12, wcet: 4, m: 3, k: 15}
  - {period: 12, wcet: 3, m: 7, k: 16}
  - {period: 12, wcet: 4, m: 5, k: 11}
  - {period: 12, wcet: 3, m: 3, k: 15}
  - {period: 3, wcet: 1, m: 5, k: 10}
expect: {verdict: schedulable, transient: 21936, period: 118044}
---
name: "fails-in-tens-of-thousands"
tasks:
  - {period: 2, wcet: 1, m: 3, k: 19}
  - {period: 4, wcet: 2, m: 3, k: 25}
  - {period: 2, wcet: 1, m: 2, k: 7}
  - {period: 4, wcet: 1, m: 6, k: 25}
  - {period: 4, wcet: 1, m: 10, k: 20}
  - {period: 4, wcet: 3, m: 11, k: 22}
expect: {verdict: violated, time: 84492, task: 2, sequence: "0000010"}
---
name: fails-in-thousands-with-short-sequences
about: No k is above 8 and no distance above 6, so a bug that needs long sequences leaves it alone.
tasks:
  - {period: 12, wcet: 3, m: 2, k: 7}
  - {period: 12, wcet: 2, m: 2, k: 7}
  - {period: 3, wcet: 1, m: 2, k: 6}
  - {period: 6, wcet: 1, m: 4, k: 8}
  - {period: 12, wcet: 1, m: 3, k: 6}
  - {period: 12, wcet: 2, m: 3, k: 8}
  - {period: 6, wcet: 1, m: 2, k: 6}
  - {period: 12, wcet: 3, m: 4, k: 5}
  - {period: 12, wcet: 1, m: 3, k: 6}
  - {period: 12, wcet: 1, m: 2, k: 6}
  - {period: 6, wcet: 1, m: 4, k: 8}
  - {period: 6, wcet: 1, m: 2, k: 5}
expect: {verdict: violated, time: 68052, task: 11, sequence: "00010"}
