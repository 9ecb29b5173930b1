tasks:
  - {period: 1, wcet: 1, m: 1, k: 33}
ask: {"op":"trace","time":1,"cause":["fault itcrashedsignalSIGSEGV","k > 32"]}
