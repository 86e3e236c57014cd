"""Smooth paths in time, for any number of coordinates. Nothing here knows about a robot."""
