"""A preemptive DBP scheduler that is told of events and keeps its own queue.

dbp validate -- python3 core/examples/python/run_queue.py
"""

from __future__ import annotations

import json
import sys
from typing import Any

Message = dict[str, Any]


class Scheduler:
    def __init__(self, tasks: list[Message]) -> None:
        self.tasks = tasks
        self.sequences: list[str] = [task["initial"] for task in tasks]
        # Each pending job's distance and absolute deadline, by its task.
        self.queue: dict[int, tuple[int, int]] = {}

    def release(self, task: int, now: int) -> None:
        m = self.tasks[task]["m"]
        ones = [place for place, bit in enumerate(self.sequences[task], 1) if bit == "1"]
        distance = ones[-m] if len(ones) >= m else 0
        self.queue[task] = (distance, now + self.tasks[task]["deadline"])

    def retire(self, task: int, outcome: str) -> None:
        del self.queue[task]
        self.sequences[task] = self.sequences[task][1:] + outcome

    def most_urgent(self) -> int | None:
        return min(self.queue, key=lambda task: (self.queue[task], task), default=None)


HELLO = {
    "protocol": 1,
    "name": "the Python run queue",
    "ops": ["step"],
    "rules": [{"tie_break": "edf", "preemptive": True, "late_jobs": "abort"}],
    "limits": {"offsets": True, "late_releases": True},
}


def main() -> None:
    scheduler = Scheduler([])
    for line in sys.stdin:
        request = json.loads(line)
        reply: Message = {}
        if request["op"] == "hello":
            reply = HELLO
        elif request["op"] == "start":
            scheduler = Scheduler(request["tasks"])
        else:
            for task in request["finished"]:
                scheduler.retire(task, "1")
            for task in request["missed"]:
                scheduler.retire(task, "0")
            for task in request["released"]:
                scheduler.release(task, request["time"])
            reply = {"task": scheduler.most_urgent()}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
