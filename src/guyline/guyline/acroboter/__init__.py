"""The ACROBOTER: a payload that hangs from a ceiling robot, carried without swing."""

from guyline.acroboter.arm import solve_arm
from guyline.acroboter.model import Acroboter
from guyline.acroboter.plan import SwingPlan
from guyline.acroboter.planning import plan_swing

__all__ = ["Acroboter", "SwingPlan", "plan_swing", "solve_arm"]
