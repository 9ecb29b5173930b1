tasks:
  - {period: 1, wcet: 1, m: 1, k: 1}
  - {period: 1, wcet: 1, m: 1, k: 1}
ask: {"op":"trace","time":2,"cause":["decision","the distances differ","a choice is due","the right job is in an error state"]}
