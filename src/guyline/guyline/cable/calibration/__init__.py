"""Finding a cable robot's anchors from samples of its cable lengths."""

from guyline.cable.calibration.result import Calibration
from guyline.cable.calibration.samples import Samples
from guyline.cable.calibration.solve import calibrate
from guyline.cable.calibration.suggest import next_poses

__all__ = ["Calibration", "Samples", "calibrate", "next_poses"]
