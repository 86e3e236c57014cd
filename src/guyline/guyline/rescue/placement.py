"""Where to park the trucks so that the workspace covers more of the area to be searched."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from scipy.optimize import minimize
from shapely import Polygon

from guyline.arrays import Array, norm
from guyline.rescue.reach import level_reach
from guyline.rescue.site import Site

KEEP_OFF = 2.0  # metres between a pole and the outline


def covered(site: Site, outline: Polygon) -> float:
    """The fraction of `outline` that the platform can reach within its tension limits."""
    return float(site.limited.intersection(outline).area / outline.area)


def better_site(site: Site, outline: Polygon, travel: float) -> Site | None:
    """The same poles, each moved at most `travel` metres and kept off the outline. None if that gains nothing.

    The search uses the exact workspace of level poles, which is quick; its answers are then judged by the true one.
    """
    forbidden = outline.buffer(KEEP_OFF)

    def moved(unknowns: Array, limit: float) -> Site:
        steps = unknowns.reshape(-1, 2)
        steps = limit * steps / np.maximum(norm(steps), 1.0)[:, None]
        poles = np.clip(site.poles + np.pad(steps, ((0, 0), (0, 1))), -990, 990)
        return replace(site, poles=poles)

    def trespass(other: Site) -> float:
        points = shapely.points(other.poles[:, :2])
        return float((shapely.contains(forbidden, points) * (1 + shapely.distance(forbidden.boundary, points))).sum())

    def loss(unknowns: Array, limit: float) -> float:
        other = moved(unknowns, limit)
        workspace = level_reach(other.anchors, other.arms)
        # Distance leads a workspace that misses the outline towards it; the last term saves needless driving.
        apart = 10.0 if workspace.is_empty else workspace.distance(outline) / outline.length
        uncovered = 1 - workspace.intersection(outline).area / outline.area
        return uncovered + apart + trespass(other) + 1e-3 * float(unknowns @ unknowns)

    outward = site.poles[:, :2] - site.poles[:, :2].mean(axis=0)
    start = 0.3 * (outward / np.maximum(norm(outward), 1e-9)[:, None]).ravel()
    candidates = []
    # Spreading the poles raises the tensions, so a shorter move may cover more within the limits.
    for limit in (travel, travel / 2):
        found = minimize(loss, start, (limit,), "Powell", options={"xtol": 0.02, "ftol": 1e-3, "maxfev": 700})
        other = moved(found.x, limit)
        if not trespass(other):
            candidates.append(other)
    best = max(candidates, key=lambda other: covered(other, outline), default=None)
    return best if best and covered(best, outline) > covered(site, outline) + 0.005 else None
