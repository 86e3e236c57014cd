"""Planning for the ACROBOTER: is it quick, and linear in the waypoints? The baseline is the plan of 100."""

from collections.abc import Callable
from functools import partial

import numpy as np

from guyline import load_robot
from guyline.acroboter import plan_swing
from guyline.arrays import Array
from measure import conclude, time_each

COUNTS = (100, 300, 1000)
REPEATS = 2


def main() -> None:
    robot, random = load_robot("acroboter"), np.random.default_rng(0)
    scattered = random.uniform([-1, -1, -1.6], [1, 1, -1.0], (max(COUNTS), 3))
    angles = 0.3 * np.arange(max(COUNTS))
    curve = np.column_stack([1.5 * np.sin(angles), np.sin(0.7 * angles), 0.2 * np.sin(0.4 * angles) - 1.2])
    cases: dict[str, tuple[Array, Callable[[Array], object]]] = {
        "given times": (scattered, lambda points: plan_swing(robot, points, 12.0 * np.arange(len(points)))),
        "fastest, stopping": (scattered, partial(plan_swing, robot)),
        "fastest, through a curve": (curve, partial(plan_swing, robot, through=True)),
    }
    targets = {}
    for name, (points, plan) in cases.items():
        seconds = [float(time_each(plan, [points[:count]] * REPEATS)[0].min()) for count in COUNTS]
        growth = seconds[-1] / seconds[0]
        times = ", ".join(f"{count} in {took:.2f} s" for count, took in zip(COUNTS, seconds, strict=True))
        print(f"{name}: {times}; {growth:.1f} times as long for 10 times as many")
        targets[f"{name}: 100 waypoints in under a second"] = seconds[0] < 1.0
        targets[f"{name}: 1,000 in under 13 times as long"] = growth < 13
    conclude(targets)


if __name__ == "__main__":
    main()
