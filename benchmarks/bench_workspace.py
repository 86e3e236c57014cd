"""The static workspace of vehicle_sim, with clearances, beside one linprog a pose without them."""

import resource
import time

import numpy as np
from scipy.optimize import linprog

from guyline import Pose, load_robot
from guyline.cable import Workspace, compute_workspace, structure_matrix
from guyline.cable.workspace import default_bounds
from measure import conclude, time_each

ROBOT = load_robot("vehicle_sim")
WEIGHT = np.concatenate([ROBOT.mass * ROBOT.gravity, np.zeros(3)])


def seconds_per_pose(poses: int) -> tuple[float, Workspace]:
    low, high = default_bounds(ROBOT)
    start = time.process_time()
    found = compute_workspace(ROBOT, step=((high - low).prod() / poses) ** (1 / 3))
    return (time.process_time() - start) / found.held.size, found


def main() -> None:
    (small, _), (large, found) = seconds_per_pose(100_000), seconds_per_pose(1_000_000)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    cells = np.random.default_rng(0).integers(0, found.held.shape, (1000, 3))
    matrices = [
        structure_matrix(ROBOT, Pose(np.array([found.x[i], found.y[j], found.z[k]]), np.eye(3))) for i, j, k in cells
    ]
    bounds = np.column_stack([ROBOT.min_tension, ROBOT.max_tension])
    times, verdicts = time_each(lambda S: linprog(np.zeros(9), A_eq=S, b_eq=-WEIGHT, bounds=bounds).success, matrices)
    ratio = times.mean() / large
    print(f"a pose takes {1e6 * small:.2f} µs of 100,000 and {1e6 * large:.2f} µs of {found.held.size:,}")
    print(f"linprog takes {1e6 * times.mean():.0f} µs, {ratio:.0f} times as long; peak memory {megabytes:.0f} MB")
    conclude(
        {
            "100 times faster": ratio >= 100,
            "the same verdicts": verdicts == found.held[tuple(cells.T)].tolist(),
            "under 500 MB": megabytes < 500,
            "linear from 100,000 to a million": large < 1.3 * small,
        }
    )


if __name__ == "__main__":
    main()
