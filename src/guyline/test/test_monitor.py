import numpy as np
import pytest

from guyline.cable.monitor import EncoderMonitor, TensionMonitor


def test_slack_must_last_to_count_and_then_outlasts_a_swing():
    monitor, commanded = TensionMonitor(["a", "b"], np.full(2, 500.0), 0.005), np.full(2, 100.0)
    slack = [bool(monitor.fault(np.array([100.0, 0.0]), commanded)) for _ in range(12)]
    assert slack == [False] * 9 + [True] * 3
    taut = [monitor.fault(commanded, commanded) for _ in range(110)]
    assert set(taut[:99]) == {"slack: b pulls 0 N of 100 N"}
    assert not any(taut[101:])


def test_an_overload_stands_while_the_platform_bounces_under_it():
    monitor, commanded = TensionMonitor(["a"], np.full(1, 500.0), 0.005), np.full(1, 100.0)
    for _ in range(50):
        monitor.fault(2 * commanded, commanded)
    # Each bounce is too brief to be an overload by itself.
    bouncing = [monitor.fault(commanded * (1.6 + np.sin(0.1 * step)), commanded) for step in range(600)]
    assert all(fault.startswith("overload") for fault in bouncing)


@pytest.mark.parametrize(("still", "found"), [([], False), ([1], True), ([0, 1, 2], False)])
def test_an_encoder_is_frozen_only_if_another_winch_follows(still, found):
    monitor, faults = EncoderMonitor("abc", 0.01, 0.01), []
    for step in range(60):
        # The last winch is idle, and the others trail their commands a little.
        commanded = np.array([1.0, -1.0, 0.0]) * 0.005 * min(step, 40)
        measured = 0.95 * commanded
        measured[still] = 0.0
        faults.append(monitor.fault(measured, commanded))
    assert not any(faults[:24])
    assert set(faults[27:]) == {"the encoder of b is frozen, or its winch stuck" * found}
    assert monitor.fault(measured + 1e-6, commanded) == ""
