"""The drives' topics. ros2_control's forward controllers and the simulator both take them."""

POSITION_COMMANDS = "winch_position_controller/commands"
EFFORT_COMMANDS = "winch_effort_controller/commands"
