"""Self-calibration with every position unknown: how long it takes, and how that grows with the samples."""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from guyline import Pose, load_robot
from guyline.arrays import Array
from guyline.cable import CableRobot, cable_lengths
from guyline.cable.calibration import Samples, calibrate
from measure import conclude, time_each

NOISE = 1e-3  # metres
COUNTS = (50, 1000, 3000, 10_000)


def blind_samples(robot: CableRobot, count: int) -> Samples:
    """From a robot whose anchors are about 2% of its size from the file's, with one row in fifty wrong."""
    random = np.random.default_rng(0)
    moves = robot.winding.T @ random.normal(0, 0.02 * robot.size, (len(robot.winches), 3))
    spread = np.append(robot.size * np.array([0.25, 0.25, 0.12]), [0.4] * 3) * np.isin(range(6), robot.free_axes)
    poses = Pose.from_vector(robot.home.vector + random.uniform(-1, 1, (count, 6)) * spread)
    truth = replace(robot, anchors=robot.anchors + moves)
    lengths = cable_lengths(truth, poses)[:, [winch.cables[0] for winch in robot.winches]]
    lengths += random.normal(0, NOISE, lengths.shape)
    lengths[::50, 0] += 0.03 * robot.size
    return Samples(lengths, np.full((count, 6), np.nan))


def general_solver(robot: CableRobot, samples: Samples) -> None:
    """The baseline for rescue8: SciPy on all the unknowns at once, from one start, with no error estimates."""
    first = [winch.cables[0] for winch in robot.winches]

    def misfits(unknowns: Array) -> Array:
        anchors, points = np.split(unknowns.reshape(-1, 3), [len(first)])
        return (np.linalg.norm(anchors - points[:, None], axis=2) - samples.readings).ravel()

    start = np.append((robot.anchors - robot.attachments)[first], np.tile(robot.home.position, len(samples)))
    least_squares(misfits, start, loss="soft_l1", f_scale=NOISE, max_nfev=30)


def main() -> None:
    targets = {}
    for name in ("rescue8", "vehicle_sim"):
        robot = load_robot(name)
        sets = [(robot, blind_samples(robot, count)) for count in COUNTS]
        seconds, results = time_each(lambda pair: calibrate(*pair), sets)
        for count, taken, result in zip(COUNTS, seconds, results, strict=True):
            print(
                f"{name}: {count} rows, {taken:.2f} s, {result.rms * 1e3:.2f} mm rms, {len(result.outliers)} outliers"
            )
        if name == "rescue8":
            baseline = time_each(lambda pair: general_solver(*pair), sets[:1])[0][0]
            print(f"{name}: SciPy takes {baseline / seconds[0]:.1f} times as long on {COUNTS[0]} samples")
        targets[f"{name}: 1,000 samples in under 10 s"] = seconds[1] < 10
        targets[f"{name}: ten times the samples take under 15 times as long"] = seconds[3] < 15 * seconds[1]
        targets[f"{name}: the fits reach the noise"] = all(result.rms < NOISE for result in results)
    conclude(targets)


if __name__ == "__main__":
    main()
