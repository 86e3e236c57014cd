"""Joystick mappings, and the guard that keeps a robot from running away."""
