"""Topics that several nodes of a cable robot use."""

# ros2_control's forward controllers and the simulator both take these.
from guyline.cable.layout import EFFORT_COMMANDS, POSITION_COMMANDS

# Where a sensor other than the winches finds the platform.
POSITION_FIX = "position_fix"
CALIBRATION_SAMPLE = "calibration/sample"
CALIBRATION_SOLUTION = "calibration/solution"

__all__ = ["CALIBRATION_SAMPLE", "CALIBRATION_SOLUTION", "EFFORT_COMMANDS", "POSITION_COMMANDS", "POSITION_FIX"]
