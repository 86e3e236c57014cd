"""What the benchmarks share. Times are CPU time, so that other work on the machine moves them little."""

import sys
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from guyline.arrays import Array


def time_each(function: Callable[[Any], Any], inputs: Iterable[Any]) -> tuple[Array, list[Any]]:
    """Seconds that each call took, and what it returned."""
    seconds, results = [], []
    for item in inputs:
        start = time.thread_time()
        results.append(function(item))
        seconds.append(time.thread_time() - start)
    return np.array(seconds), results


def conclude(targets: dict[str, bool]) -> None:
    """Print whether each target is met, and exit with 1 unless all are."""
    for target, met in targets.items():
        print(f"{'met   ' if met else 'MISSED'} {target}")
    sys.exit(0 if all(targets.values()) else 1)
