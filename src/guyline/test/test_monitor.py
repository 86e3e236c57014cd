import numpy as np

from guyline.cable.monitor import TensionMonitor


def test_slack_must_last_to_count_and_then_outlasts_a_swing():
    monitor, commanded = TensionMonitor(["a", "b"], np.full(2, 500.0), 0.005), np.full(2, 100.0)
    slack = [bool(monitor.fault(np.array([100.0, 0.0]), commanded)) for _ in range(12)]
    assert slack == [False] * 9 + [True] * 3
    taut = [monitor.fault(commanded, commanded) for _ in range(70)]
    assert set(taut[:59]) == {"slack: b pulls 0 N of 100 N"}
    assert not any(taut[61:])
