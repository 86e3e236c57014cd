"""The drives' topics. ros2_control's forward controllers and the simulator both take them."""

TRUNK_COMMANDS = "trunk_position_controller/commands"
CAMERA_COMMANDS = "camera_position_controller/commands"
