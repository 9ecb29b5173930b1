tasks:
  - {period: 1, wcet: 1, m: 1, k: 8}
  - {period: 1, wcet: 1, m: 1, k: 7}
ask: {"op":"trace","time":1,"cause":["decision","the distances differ","the right job has a distance above 4","the chosen job still has initial bits in its sequence"]}
