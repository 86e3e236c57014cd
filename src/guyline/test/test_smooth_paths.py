from itertools import pairwise

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from numpy.testing import assert_allclose

from guyline.trajectory import jets
from guyline.trajectory.fastest import fastest_stops
from guyline.trajectory.smooth import Braked, Joined, Pulses, Slowed, Stops, Through, step
from guyline.trajectory.work import finish

POINTS = np.array([[0.0, 1.0], [1.0, 1.0], [1.5, 0.0], [0.5, -1.0]])
TIMES = np.array([0.0, 2.0, 3.5, 6.0])


def paths(order):
    stops = Stops(POINTS, np.array([2.0, 1.5, 2.0]), np.array([0.0, 2.5, 0.5]), order)
    through = Through(POINTS, TIMES, order)
    return {
        "stops": stops,
        "through": through,
        "braked": Braked(through, 1.7, 1.5, order),
        "joined": Joined(Slowed(stops, 1.3), Through(POINTS[::-1], TIMES, order)),
        "pulses": Pulses(POINTS[0], np.array([0.0, 0.1, 0.9]), POINTS[1:], 1.5, order),
    }


def test_jets_follow_the_rules_of_calculus():
    f, g, times = Polynomial([1, -2, 0.5, 3, 1]), Polynomial([2, 1, 1, -0.3]), np.linspace(0, 1, 5)

    def jet(polynomial, at=times):
        return np.array([polynomial.deriv(order)(at) for order in range(7)])

    assert_allclose(jets.product(jet(f), jet(g)), jet(f * g), atol=1e-9)
    assert_allclose(jets.quotient(jet(f * g), jet(g)), jet(f), atol=1e-9)
    assert_allclose(jets.composed(jet(f, g(times)), jet(g)), jet(f(g)), atol=1e-7)


def test_the_steps_are_the_known_polynomials_of_degree_9_and_13():
    x = np.linspace(0, 1, 41)
    assert_allclose(step(x, 4)[0], x**5 * np.polyval([70, -315, 540, -420, 126], x), atol=1e-12)
    assert_allclose(step(x, 6)[0], x**7 * np.polyval([924, -6006, 16380, -24024, 20020, -9009, 1716], x), atol=1e-10)


@pytest.mark.parametrize("order", [4, 6])
@pytest.mark.parametrize("name", paths(4))
def test_each_derivative_is_exact_and_continuous_from_rest_to_rest(name, order):
    path = paths(order)[name]
    times = np.linspace(-0.1, path.duration + 0.1, 40001)
    jet = path.jet(times)
    assert len(jet) == order + 1
    for lower, higher in pairwise(jet):
        assert_allclose(np.gradient(lower, times, axis=1), higher, atol=3e-3 * np.abs(higher).max())
    assert np.abs(np.diff(jet[-1])).max() < 0.02 * np.abs(jet[-1]).max()
    assert_allclose(jet[1:, :, [0, -1]], 0, atol=1e-7)


@pytest.mark.parametrize("name", ["stops", "through"])
def test_a_path_meets_its_points_and_stops_only_if_asked(name):
    path = paths(6)[name]
    value, rate = path.jet(path.times)[:2]
    assert_allclose(value.T, POINTS, atol=1e-9)
    assert (np.linalg.norm(rate[:, 1:-1], axis=0) > 0.1).tolist() == [name == "through"] * 2


def test_a_long_leg_cruises_at_its_speed_limit():
    def fits(jet):
        return (np.abs(jet[1, 0]) <= 2.0) & (np.abs(jet[2, 0]) <= 4.0)

    path = finish(fastest_stops(np.array([[0.0], [20.0]]), np.array([10.0]), 4, fits))
    # A ramp of degree 9 is at most 315/128 times as steep as a straight one.
    assert path.duration == pytest.approx(20 / 2 + 315 / 128 * 2 / 4, rel=0.006)
