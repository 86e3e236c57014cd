"""Slices through a workspace."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, Rectangle

from guyline.cable.model import CableRobot
from guyline.cable.workspace import Workspace
from guyline.plots.figure import new_figure, save

_BLOCKED, _INSIDE, _OBSTACLE = "#f2c078", "#3b8ec2", "0.35"


def plot_workspace(robot: CableRobot, workspace: Workspace, title: str, path: Path) -> None:
    if len(workspace.z) == 1:
        figure = new_figure(title, 7.5, 7)
        _draw_slice(figure.subplots(), robot, workspace, 0)
    else:
        figure = new_figure(title, 11, 7)
        profile, *panels = figure.subplots(2, 3).flat
        profile.plot(workspace.areas, workspace.z, color=_INSIDE)
        profile.set(xlabel="area (m²)", ylabel="z (m)", xlim=(0, None), title=f"volume {workspace.volume:.4g} m³")
        profile.grid(alpha=0.3)
        occupied = np.flatnonzero(workspace.held.any(axis=(0, 1)))
        layers = occupied if len(occupied) else np.arange(len(workspace.z))
        for axes, share in zip(panels, np.linspace(0.05, 0.95, len(panels)), strict=True):
            layer = layers[int(share * len(layers))]
            profile.plot(workspace.areas[layer], workspace.z[layer], "o", color=_INSIDE)
            _draw_slice(axes, robot, workspace, layer)
    key = [Patch(color=_INSIDE, label="workspace"), Patch(color=_BLOCKED, label="held, but too close to something")]
    key += [Patch(color=_OBSTACLE, label="obstacle")] if robot.obstacles else []
    anchor = Line2D([], [], color="k", marker="^", linestyle="", label="anchor")
    figure.legend(handles=[*key, anchor], loc="outside lower center", ncols=4, frameon=False)
    save(figure, path)


def _draw_slice(axes: Axes, robot: CableRobot, workspace: Workspace, layer: int) -> None:
    state = workspace.held[..., layer].astype(int) + workspace.inside[..., layer]
    colours, height = ListedColormap(["white", _BLOCKED, _INSIDE]), workspace.z[layer]
    axes.pcolormesh(workspace.x, workspace.y, state.T, cmap=colours, vmin=0, vmax=2, rasterized=True)
    axes.plot(*robot.anchors.T[:2], "k^", clip_on=False)
    for obstacle in robot.obstacles:
        (x, y, z), (width, depth, tall) = obstacle.center, obstacle.extents
        box = Rectangle((x - width / 2, y - depth / 2), width, depth)
        outline = box if obstacle.kind == "box" else Circle((x, y), width / 2)
        outline.set(color=_OBSTACLE, fill=abs(height - z) <= tall / 2)
        axes.add_patch(outline)
    axes.set(
        aspect="equal", xlabel="x (m)", ylabel="y (m)", title=f"z = {height:.3g} m: {workspace.areas[layer]:.4g} m²"
    )
