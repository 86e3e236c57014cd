"""The drives' topics. ros2_control's forward controllers and the simulator both take them."""

from guyline.cable.layout import EFFORT_COMMANDS, POSITION_COMMANDS

__all__ = ["EFFORT_COMMANDS", "POSITION_COMMANDS"]
