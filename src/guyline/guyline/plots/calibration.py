"""What is left over after a calibration."""

from pathlib import Path

import numpy as np
from matplotlib.ticker import MaxNLocator

from guyline.cable.calibration import Calibration
from guyline.plots.figure import legend_beside, new_figure, plain, save


def plot_residuals(result: Calibration, path: Path) -> None:
    robot, residuals = result.robot, 1e3 * result.residuals
    figure = new_figure(f"{robot.name}: calibration residuals, {result.rms * 1e3:.3g} mm rms", height=6.0)
    by_row, by_anchor = figure.subplots(2, height_ratios=(2, 1))
    rows = np.arange(1, len(residuals) + 1)
    limit = 1.3 * max(np.nanmax(np.abs(np.delete(residuals, result.outliers, axis=0))), 1e-3)
    for winch, column in zip(robot.winches, residuals.T, strict=True):
        by_row.plot(rows, column, ".", label=plain(winch.name), markersize=6 if len(rows) < 300 else 2)
    for count, row in enumerate(result.outliers):
        by_row.axvline(row + 1, color="crimson", linewidth=1, alpha=0.6, label="_" if count else "outlier")
        # It is usually far off the scale.
        worst = residuals[row, np.nanargmax(np.abs(residuals[row]))]
        by_row.text(row + 1, 0.97 * limit, f"{worst:+.0f} mm", color="crimson", rotation=90, ha="right", va="top")
    by_row.set(xlabel="row", ylabel="measured − predicted (mm)", ylim=(-limit, limit))
    by_row.xaxis.set_major_locator(MaxNLocator(integer=True))
    places = np.arange(len(robot.names))
    for shift, axis, column in zip((-0.25, 0.0, 0.25), "xyz", result.sigma.T, strict=True):
        by_anchor.bar(places + shift, 1e3 * column, 0.25, label=axis)
    by_anchor.set_xticks(places, [plain(name) for name in robot.names])
    by_anchor.set(xlabel="anchor", ylabel="standard deviation (mm)")
    for axes in (by_row, by_anchor):
        legend_beside(axes)
        axes.grid(alpha=0.3)
    save(figure, path)
