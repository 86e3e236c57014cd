"""Driving any robot from `joy`."""
