name: error-start-interval
about: B·P is 2 and the first violation is at 3, so an error start needs one hyperperiod more.
rules: {tie_break: rm}
tasks:
  - {period: 2, wcet: 1, deadline: 2, m: 1, k: 1, initial: "1"}
  - {period: 2, wcet: 1, deadline: 1, m: 1, k: 1, initial: "0"}
expect: {verdict: violated, time: 3, task: 1, sequence: "0"}
