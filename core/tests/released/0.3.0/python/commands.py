#!/usr/bin/env python3
"""A script written against the flags and JSON keys of release 0.3.0. It is never edited."""

import json
import subprocess

LIGHT = "T,C,m,k\n4,1,1,2\n6,1,1,1\n"
BROKEN_BY_A_SHORT_JOB = "T,C,m,k\n2,2,1,2\n3,2,1,2\n"
BROKEN_BY_A_LATE_JOB = "T,C,m,k\n2,2,1,2\n2,2,1,2\n"


def expect(table: str, command: str, status: int, **expected: object) -> None:
    words = ["dbp", *command.split(), "--json", "-"]
    ran = subprocess.run(words, input=table, text=True, stdout=subprocess.PIPE, check=False)
    result = json.loads(ran.stdout)
    if ran.returncode != status or any(result[key] != value for key, value in expected.items()):
        raise SystemExit(f"`dbp {command}` exits with {ran.returncode} and gives {result}")


for command in ["check --prove", "stress"]:
    expect(LIGHT, command, 0, verdict="schedulable", floors=[2, 1], floors_between_ticks=[2, 1])
expect(BROKEN_BY_A_SHORT_JOB, "check", 0, verdict="schedulable", hyperperiod=6, ticks_per_unit=1)
expect(
    BROKEN_BY_A_SHORT_JOB,
    "stress --seed 1",
    1,
    verdict="violated",
    time=6,
    task=0,
    sequence="00",
    changes=[{"task": 0, "job": 0, "work": 1}],
)
expect(
    BROKEN_BY_A_LATE_JOB,
    "stress --min-work 100 --max-delay 50",
    1,
    time=5,
    changes=[{"task": 1, "job": 0, "delay": 1}],
)
expect(BROKEN_BY_A_LATE_JOB, "stress --max-jobs 5000", 3, verdict="undecided", jobs=5000)
print("The commands of release 0.3.0 give the same results.")
