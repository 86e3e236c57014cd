"""What ros2_control needs to know of a robot: its driven joints, their controllers, and the motors behind them."""
