"""Kinematics and statics of any cable robot."""

from guyline.cable.equilibrium import settle
from guyline.cable.forward import PoseResult, solve_pose
from guyline.cable.geometry import cable_lengths, cable_rates, structure_matrix
from guyline.cable.model import CableRobot
from guyline.cable.tension import TensionResult, rest_lengths, solve_tensions

__all__ = [
    "CableRobot",
    "PoseResult",
    "TensionResult",
    "cable_lengths",
    "cable_rates",
    "rest_lengths",
    "settle",
    "solve_pose",
    "solve_tensions",
    "structure_matrix",
]
