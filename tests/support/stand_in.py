"""A script that stands in for a simulator: stand_in.py REQUEST OUTPUT [ARGUMENT...].

It notes each call in calls.jsonl, in the folder that it runs in. If that folder has a file named
`fault`, it runs it as Python between making the rows and writing them.
"""

import csv
import json
import math
import os
import random
import sys


def answer(row):
    """The largest of 360 Rayleigh rolls an hour, worst on the quarter; she capsizes at 60°."""
    hs, tp, speed, heading, duration = (float(row[name]) for name in list(row)[2:])
    course = 0.6 + (0.8 + speed / 30) * math.exp(-(((heading - 50) / 50) ** 2))
    deviation = hs * course * (11 / tp) ** 0.5
    draw = random.Random(int(row["seed"])).expovariate(1)
    largest = deviation * math.sqrt(2 * math.log(duration / 10 / draw))
    time = 10 * draw * math.exp(min(0.5 * (60 / deviation) ** 2, 50))
    if largest >= 60:
        return row | {"capsize_time": f"{max(time, 1):.1f}", "max_roll": "60.50"}
    return row | {"capsize_time": "", "max_roll": f"{min(largest, 59.99):.2f}"}


def table(rows):
    return "".join(",".join(map(str, line)) + "\n" for line in [rows[0], *map(dict.values, rows)])


def main(request, output, *arguments):
    with open(request, newline="") as file:
        asked = list(csv.DictReader(file))
    with open("calls.jsonl", "a") as file:
        file.write(json.dumps({"rows": asked, "arguments": arguments, "pid": os.getpid()}) + "\n")
    scope = {"rows": list(map(answer, asked)), "output": output, "table": table, "text": None}
    if os.path.exists("fault"):
        with open("fault") as file:
            exec("import os, sys, time\n" + file.read(), scope)
    with open(output, "w", newline="") as file:
        file.write(table(scope["rows"]) if scope["text"] is None else scope["text"])


if __name__ == "__main__":
    main(*sys.argv[1:])
