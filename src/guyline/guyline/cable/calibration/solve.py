"""A calibration from start to verdict."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtrc, stdtrit

from guyline.arrays import Array
from guyline.cable.calibration import verdict
from guyline.cable.calibration.descent import Fit, descend, seated
from guyline.cable.calibration.frame import describe_frame, with_unknowns
from guyline.cable.calibration.outliers import without_outliers
from guyline.cable.calibration.problem import DRUM, MOVE, OFFSET, Problem
from guyline.cable.calibration.result import Calibration
from guyline.cable.calibration.samples import Samples
from guyline.cable.calibration.starts import best_fit
from guyline.cable.calibration.stretch import with_stretch
from guyline.cable.model import CableRobot
from guyline.errors import InputError

ASSUMED_NOISE = 5e-4  # of the robot's size
_BY_CHANCE = 1e-4  # offsets that improve a fit by more than noise would this often are real


def calibrate(
    robot: CableRobot,
    samples: Samples,
    *,
    offsets: bool = False,
    drums: bool = False,
    survey: ArrayLike = np.inf,
    noise: float | None = None,
) -> Calibration:
    """The anchors that `samples` fit. Raises Refusal, with the reason, if they cannot fix them.

    `offsets` and `drums` make each winch's constant length error and drum radius unknowns too; offsets that the
    samples prove are found in any case. `survey` is the standard deviation of the robot's present anchors in metres,
    for all winches or for each, and infinite for a mere guess. `noise` is that of a reading, used when too few
    readings are left over to tell.
    """
    whole = _checked_problem(robot, samples, offsets, drums, survey, noise)
    usable = (whole.spare >= 0) & whole.present.any(axis=1)
    problem, warnings = whole[usable], []
    if not usable.all():
        rows = ", ".join(str(row + 1) for row in np.flatnonzero(~usable)[:10])
        warnings.append(f"{(~usable).sum()} rows have too few readings to fix their own pose and were skipped: {rows}")
    radii = "alike" if drums else ""
    fit = _solved(with_unknowns(problem, offsets, radii), samples)
    if not offsets:
        richer = _widened(fit, True, radii)
        if _proves(richer, fit):
            plain, fit, offsets = fit, _solved(with_unknowns(problem, True, radii), samples), True
            largest = int(np.abs(fit.changes[:, OFFSET]).argmax())
            warnings.append(
                f"the lengths have a constant offset, of {fit.changes[largest, OFFSET] * 1e3:.1f} mm on "
                f"{robot.winches[largest].name}, so offsets were fitted too; without them an anchor would be "
                f"{np.abs(fit.changes - plain.changes)[:, MOVE].max() * 1e3:.0f} mm out"
            )
        else:
            warnings += verdict.hidden_offset(fit, richer)
    if drums and _proves(_widened(fit, offsets, "each"), fit):
        fit = _solved(with_unknowns(problem, offsets, "each"), samples)
        warnings.append("drums that the robot file describes alike differ, so each was given a radius of its own")
    verdict.require_determined(fit)
    notes = [describe_frame(problem, offsets), *verdict.mirror_note(fit)]
    return _result(fit, samples, np.flatnonzero(usable), [*verdict.doubts(fit), *warnings], notes)


def _checked_problem(
    robot: CableRobot, samples: Samples, offsets: bool, drums: bool, survey: ArrayLike, noise: float | None
) -> Problem:
    samples.check(robot)
    deviations = np.asarray(survey, dtype=float)
    if deviations.shape not in ((), (len(robot.winches),)) or not (deviations >= 1e-6).all():
        raise InputError("survey: expected at least a micrometre, in metres, for all winches or for each")
    if noise is not None and not 0 < noise < robot.size:
        raise InputError(f"noise: expected a positive number of metres, less than the robot's size; got {noise:g}")
    if drums and not any(winch.drum for winch in robot.winches):
        raise InputError("drum radii cannot be fitted: no winch in the robot file has a drum")
    each = np.broadcast_to(deviations, len(robot.winches))
    problem = Problem.of(robot, samples, each, noise or ASSUMED_NOISE * robot.size)
    if not (samples.relative or offsets) and (problem.lengths < 0).sum() > 0.1 * problem.present.sum():
        raise InputError("samples: many lengths are negative; if they count from the home pose, add --relative")
    return problem


def _solved(problem: Problem, samples: Samples) -> Fit:
    verdict.require_enough(problem)
    fit = best_fit(problem)
    if samples.unstretched:
        fit = with_stretch(fit)
    fit = without_outliers(_with_own_noise(fit))
    return _with_own_noise(with_stretch(fit) if samples.unstretched else fit)


def _with_own_noise(fit: Fit) -> Fit:
    """Weigh the survey against the noise that the samples turn out to have."""
    for _ in range(4):
        if not np.isfinite(fit.problem.survey).any() or fit.freedom < 3:
            break
        problem = replace(fit.problem, noise=np.sqrt(fit.variance))
        fit = descend(seated(problem, fit.unknowns, fit.poses, fit.weights, steps=3))
    return fit


def _widened(fit: Fit, offsets: bool, drums: str) -> Fit:
    """The same rows with more unknowns: at their best values if that proves them, and else as `fit` has them."""
    problem = with_unknowns(fit.problem, offsets, drums)
    near = seated(problem, problem.unknowns(fit.changes), fit.poses, fit.weights)
    if near.freedom < 1:
        return near
    # After a poor fit the better answer may be anywhere, so it gets a search of its own.
    if fit.variance > (0.001 * problem.robot.size) ** 2:
        near = min(near, best_fit(problem).weighted(fit.weights), key=lambda candidate: candidate.cost)
    better = descend(near, steps=40)
    return better if _proves(better, fit) else near


def _proves(richer: Fit, plain: Fit) -> bool:
    """An F test."""
    more = len(richer.unknowns) - len(plain.unknowns)
    if more < 1 or richer.freedom < 1:
        return False
    ratio = max(plain.cost - richer.cost, 0.0) / more / max(richer.variance, 4 * richer.least_variance)
    return bool(fdtrc(more, richer.freedom, ratio) < _BY_CHANCE)


def _result(fit: Fit, samples: Samples, rows: Array, warnings: list[str], notes: list[str]) -> Calibration:
    problem, robot, kept = fit.problem, fit.problem.robot, fit.weights > 0
    # The zero of relative readings is gone with the next power cycle, and taut lengths say nothing of the drives.
    of_drives = samples.unstretched and not samples.relative
    winches = tuple(
        replace(
            winch,
            offset=winch.offset + of_drives * float(change[OFFSET]),
            drum=winch.drum and replace(winch.drum, radius=winch.drum.radius * float(1 + change[DRUM] / robot.size)),
        )
        for winch, change in zip(robot.winches, fit.changes, strict=True)
    )
    sigma = robot.winding.T @ verdict.gains(fit)[:, MOVE] * np.sqrt(fit.variance)
    residuals, poses = np.full(samples.readings.shape, np.nan), samples.poses.astype(float)
    residuals[rows], poses[rows] = np.where(problem.present, -fit.misfits, np.nan), fit.poses
    return Calibration(
        robot=replace(problem.moved(fit.changes), winches=winches),
        sigma=sigma,
        interval=sigma * stdtrit(fit.freedom if fit.freedom >= 0.999 else 1e9, 0.975),
        offsets=problem.zero(fit.changes)[0] + of_drives * robot.winch_offsets,
        rms=float(np.sqrt(fit.squares[kept].sum() / problem.present[kept].sum())),
        residuals=residuals,
        poses=poses,
        outliers=rows[~kept].tolist(),
        warnings=warnings,
        notes=notes,
        _fit=fit,
    )
