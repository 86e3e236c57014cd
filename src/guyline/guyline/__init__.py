"""Cable-driven and rescue robots, from one YAML file.

The public Python API is what this package and its subpackages list in ``__all__``. The rest is internal.
"""

from guyline.errors import InputError, Refusal
from guyline.formats.robot_file import load_robot
from guyline.pose import Pose, State

__all__ = ["InputError", "Pose", "Refusal", "State", "load_robot"]
