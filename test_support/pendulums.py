"""Point masses on rigid cables, integrated from a plan's trolley and length columns. It uses nothing from guyline."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import make_interp_spline

RECTANGLE = np.array([(0, 0, -0.82), (0.3, 0, -0.82), (0.3, 0.4, -0.69), (0, 0.4, -0.69), (0, 0, -0.82)])


def payload_path(times, trolley, lengths, masses):
    """Of the last of `masses`, each hung from the one before by one of `lengths`, and starting at rest."""
    count, inverse = len(masses), np.repeat(1 / np.array(masses), 3)
    drives = make_interp_spline(times, np.column_stack([*trolley, np.zeros(len(times)), *lengths]), k=7)
    links = np.eye(count) - np.eye(count, k=-1)
    gravity = np.tile([0, 0, -9.81], count)

    def rates(time, state):
        value, rate, change = (drives(time, order) for order in range(3))
        span, drift = links @ state.reshape(2, count, 3)
        span[0] -= value[:3]
        drift[0] -= rate[:3]
        # |span|² = length², differentiated twice, gives the cable forces.
        jacobian = (links[:, :, None] * span[:, None]).reshape(count, -1)
        wanted = rate[3:] ** 2 + value[3:] * change[3:] - (drift**2).sum(axis=1)
        wanted[0] += span[0] @ change[:3]
        pulls = np.linalg.solve(jacobian * inverse @ jacobian.T, wanted - jacobian @ gravity)
        return np.concatenate([state[3 * count :], gravity + inverse * (pulls @ jacobian)])

    start = [(trolley[0][0], trolley[1][0], -depth) for depth in np.cumsum([length[0] for length in lengths])]
    state = np.concatenate([np.ravel(start), np.zeros(3 * count)])
    solution = solve_ivp(rates, times[[0, -1]], state, "DOP853", times, rtol=1e-10, atol=1e-11)
    return solution.y[3 * count - 3 : 3 * count].T
