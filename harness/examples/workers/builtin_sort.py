"""A worker for `limblab bench`: Python's own sort."""

import sys
import time


def answer(size: int, calls: int) -> str:
    keys, key, checksum = [], 1, 0
    for _ in range(size):
        key = (key * 1664525 + 1013904223) % 2**32
        keys.append(key)
    start = time.perf_counter_ns()
    for _ in range(calls):
        result = sorted(keys)
    nanoseconds = time.perf_counter_ns() - start
    for key in result:
        checksum = (checksum * 31 + key) % 2**32
    return f"{nanoseconds} {checksum}"


for line in sys.stdin:
    print(answer(*map(int, line.split())), flush=True)
