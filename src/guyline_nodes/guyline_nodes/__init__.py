"""The rclpy nodes. Their topics, services, actions and parameters are public; their Python is not."""
