"""Both plugins in the real controller manager, on their emulators."""

from launched import launched, needs_control, needs_launch

pytestmark = [needs_launch, needs_control]


def test_the_vehicle_simulator_flies_its_demonstration_through_the_odrive_emulator(tmp_path, cli):
    bag = tmp_path / "bag"
    with launched(tmp_path, robot="vehicle_sim", drives="emulated", demo="true", record=bag, namespace="lab") as run:
        run.until(lambda: "moving" in [activity.data for activity in run.activities] and run.activity != "moving", 500)
        errors = list(run.errors)
        run.shut_down()
    assert errors == []
    flown = cli("report", bag, "--json").json
    print(flown)
    assert flown["positions"] == "measured on the plant"
    assert flown["distance_travelled"] > 7.9
    assert flown["min_tension"] > 10
    # A command reaches the drives one cycle later than it reaches the simulator: 5 ms, at up to 1 m/s.
    assert flown["max_position_error"] < 0.005 + 0.005
