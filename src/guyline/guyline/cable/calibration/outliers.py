"""Which rows the others contradict."""

import numpy as np
from scipy.special import chdtri, fdtrc

from guyline.cable.calibration.descent import Fit, descend, leverage

FALSE_ALARMS = 0.002  # the chance that a file of sound rows loses one
_LEAST_FREEDOM = 3


def without_outliers(fit: Fit) -> Fit:
    """From a robust fit to plain least squares, in which outliers have no weight.

    Each row is judged by an F test against the fit of the other rows, so one that bends the fit towards itself is
    still found, and one that alone fixes an unknown is never dropped.
    """
    spare = np.maximum(fit.problem.spare, 1)
    kept = (fit.weights == 1) | (fit.squares < chdtri(spare, 1e-3) * fit.median_variance)
    for _ in range(12):
        fit = descend(fit.weighted(kept))
        surprise = leverage(fit, np.where(kept, -1.0, 1.0))
        freedom = fit.freedom - kept * spare
        variance = (fit.weights @ fit.squares - kept * surprise) / np.maximum(freedom, 1)
        ratio = surprise / spare / np.maximum(variance, 100 * fit.least_variance)
        chance = fdtrc(spare, np.maximum(freedom, 1), np.maximum(ratio, 0.0))
        failing = (chance < FALSE_ALARMS / len(spare)) & (freedom >= _LEAST_FREEDOM - 1e-6)
        # A bad row makes its neighbours look bad, so only the worst go at once.
        worst = ratio >= 0.8 * np.max(ratio[failing & kept], initial=0.0)
        judged = ~(failing & (worst | ~kept))
        if (judged == kept).all():
            break
        kept = judged
    return fit
