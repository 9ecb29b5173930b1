#!/usr/bin/env python3
"""A plain DBP scheduler behind the protocol: dbp validate -- python3 adapter.py

Keep `main` and `answer`, and have `answer` call your own code.
"""

import json
import math
import sys

HELLO = {
    "protocol": 1,
    "name": "the Python example",
    "ops": ["distance", "pick", "trace", "verdict"],
    "rules": [
        {"tie_break": "edf", "preemptive": False, "late_jobs": "skip"},
        {"tie_break": "edf", "preemptive": False, "late_jobs": "abort", "overrun": True},
    ],
    # It goes tick by tick, so it asks to be spared long times.
    "limits": {"max_time": 1_000_000, "offsets": True},
}


def distance(m, sequence):
    """The misses that leave fewer than m ones. The oldest job comes first."""
    ones = [position for position, bit in enumerate(sequence) if bit == "1"]
    return ones[-m] + 1 if len(ones) >= m else 0


def pick(rules, tasks, ready):
    def priority(job):
        task = tasks[job["task"]]
        tie = {"edf": job["deadline"], "rm": task["period"], "fifo": job["release"], "index": 0}
        return distance(task["m"], job["sequence"]), tie[rules["tie_break"]], job["task"]

    return min(ready, key=priority)


def schedule(rules, tasks):
    """For each tick: the time, the sequences, the pending jobs, the violated tasks, and the job
    that runs."""
    sequences = [task["initial"] for task in tasks]
    releases = [task.get("offset", 0) for task in tasks]
    jobs, running, now = {}, None, 0
    while True:
        violated = []
        for index, job in list(jobs.items()):
            if job["remaining"] == 0 or job["deadline"] == now:
                sequences[index] = sequences[index][1:] + ("0" if job["remaining"] else "1")
                if sequences[index].count("1") < tasks[index]["m"]:
                    violated.append(index)
                if jobs.pop(index) is running and not rules.get("overrun"):
                    running = None
        if running and running["remaining"] == 0:
            running = None
        for index, task in enumerate(tasks):
            if now == releases[index]:
                releases[index] += task["period"]
                jobs[index] = {
                    "task": index,
                    "release": now,
                    "deadline": now + task["deadline"],
                    "remaining": task["wcet"],
                    "sequence": sequences[index],
                }
        if running is None or rules["preemptive"]:
            ready = [
                job
                for job in jobs.values()
                if rules["late_jobs"] == "abort" or now + job["remaining"] <= job["deadline"]
            ]
            running = pick(rules, tasks, ready) if ready else None
        yield now, sequences, jobs, violated, running
        if running:
            running["remaining"] -= 1
        now += 1


def trace(rules, tasks, until):
    slices = []
    for now, _, _, _, job in schedule(rules, tasks):
        if now == until:
            return {"slices": slices}
        if job and slices and (slices[-1]["task"], slices[-1]["end"]) == (job["task"], now):
            slices[-1]["end"] = now + 1
        elif job:
            slices.append({"start": now, "end": now + 1, "task": job["task"]})


def state(tasks, now, sequences, jobs, running):
    """All that decides the future: the sequences, the wait for each release, and the work in flight."""
    waits = []
    for task in tasks:
        first = task.get("offset", 0) - now
        waits.append(max(first, first % task["period"]))
    pending = sorted((index, job["remaining"]) for index, job in jobs.items())
    overruns = running and running["deadline"] <= now
    overrunning = (running["task"], running["remaining"]) if overruns else None
    return tuple(sequences), tuple(waits), tuple(pending), overrunning


def verdict(rules, tasks):
    hyperperiod = math.lcm(*(task["period"] for task in tasks))
    seen = {}
    for now, sequences, jobs, violated, running in schedule(rules, tasks):
        if violated:
            task = min(violated)
            return {"verdict": "violated", "time": now, "task": task, "sequence": sequences[task]}
        if now % hyperperiod == 0:
            first = seen.setdefault(state(tasks, now, sequences, jobs, running), now)
            if first != now:
                return {"verdict": "schedulable", "transient": first, "period": now - first}


def answer(request):
    op, rules, tasks = request["op"], request.get("rules"), request.get("tasks")
    if op == "hello":
        return HELLO
    if op == "distance":
        return {"distance": distance(request["m"], request["sequence"])}
    if op == "pick":
        return {"task": pick(rules, tasks, request["ready"])["task"]}
    if op == "trace":
        return trace(rules, tasks, request["until"])
    if op == "verdict":
        return verdict(rules, tasks)
    return {"skip": "unknown op"}


def main():
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)


if __name__ == "__main__":
    main()
