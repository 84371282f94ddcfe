"""Adds to a sorted list of SIZE numbers, reads it by position and removes from it, and prints a checksum."""

import random
import sys

from sortedcontainers import SortedList


def churn(size: int) -> int:
    draw = random.Random(1).randrange
    numbers = SortedList(range(0, 1000 * size, 1000))
    checksum = 0
    for _ in range(15000):
        numbers.add(draw(1000 * size))
        checksum += numbers.pop(draw(size))
    return checksum


print(churn(int(sys.argv[1])))
