"""The drives' topics. ros2_control's forward controllers and the simulator both take them."""

from guyline.etr.layout import CAMERA_COMMANDS, TRUNK_COMMANDS

__all__ = ["CAMERA_COMMANDS", "TRUNK_COMMANDS"]
