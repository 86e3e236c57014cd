"""One control step on nine cables (IK, tension QP, warm FK), beside SciPy's least_squares and SLSQP."""

import numpy as np
from scipy.optimize import least_squares, minimize
from scipy.spatial.transform import Rotation

from guyline import Pose, load_robot
from guyline.arrays import Array
from guyline.cable import solve_pose
from guyline.cable.demonstration import demo_path
from guyline.cable.geometry import cable_geometry
from guyline.cable.loads import platform_load
from guyline.cable.tension import tensions_for
from measure import conclude, time_each

ROBOT = load_robot("vehicle_sim")
WEIGHT = np.concatenate([ROBOT.mass * ROBOT.gravity, np.zeros(3)])
# Along the demonstration at 200 Hz: each step starts its FK from the pose of the step before.
VECTORS = demo_path(ROBOT).sample(np.arange(2.0, 8.0, 0.005)).value
POSES = [Pose.from_vector(vector) for vector in VECTORS]


def guyline_step(index: int) -> tuple[Array, Pose | None]:
    """By the calls that the nodes make. Like the baseline, it works out the cables once for both IK and tensions."""
    geometry = cable_geometry(ROBOT, POSES[index])
    tensions = tensions_for(ROBOT, geometry, platform_load(ROBOT, POSES[index])).require()
    return tensions, solve_pose(ROBOT, geometry.lengths, guess=POSES[index - 1]).pose


def cables_at(vector: Array) -> tuple[Array, Array]:
    arms = Rotation.from_euler("xyz", vector[3:]).apply(ROBOT.attachments)
    return arms, ROBOT.anchors - vector[:3] - arms


def scipy_step(index: int) -> tuple[Array, Array]:
    """As a user would write it, but with gradients for SLSQP and the same warm start for FK."""
    arms, chords = cables_at(VECTORS[index])
    lengths = np.linalg.norm(chords, axis=1)
    matrix = np.hstack([chords, np.cross(arms, chords)]).T / lengths
    tensions = minimize(
        lambda t: (t @ t / 2, t),
        np.full(9, 100.0),
        jac=True,
        method="SLSQP",
        bounds=list(zip(ROBOT.min_tension, ROBOT.max_tension, strict=True)),
        constraints={"type": "eq", "fun": lambda t: matrix @ t + WEIGHT, "jac": lambda t: matrix},
    ).x
    return tensions, least_squares(lambda v: np.linalg.norm(cables_at(v)[1], axis=1) - lengths, VECTORS[index - 1]).x


def main() -> None:
    ours, theirs, tension_gap, pose_gap = [], [], 0.0, 0.0
    # In alternating blocks, so that both see the same machine.
    for block in (block.tolist() for block in np.array_split(np.arange(1, len(POSES)), 12)):
        (our_times, found), (their_times, expected) = time_each(guyline_step, block), time_each(scipy_step, block)
        ours += list(our_times)
        theirs += list(their_times)
        for (tensions, pose), (their_tensions, vector) in zip(found, expected, strict=True):
            tension_gap = max(tension_gap, np.abs(tensions - their_tensions).max())
            pose_gap = max(pose_gap, np.abs(pose.vector - vector).max())
    for name, times in (("guyline", ours), ("SciPy", theirs)):
        print("{}: median {:.0f} µs, p99 {:.0f} µs".format(name, *1e6 * np.percentile(times, [50, 99])))
    ratio = np.median(theirs) / np.median(ours)
    print(f"{ratio:.1f} times faster; answers differ by at most {tension_gap:.1e} N and {pose_gap:.1e} m or rad")
    conclude({"25 times faster": ratio >= 25, "the same answers": tension_gap < 1e-2 and pose_gap < 1e-6})


if __name__ == "__main__":
    main()
