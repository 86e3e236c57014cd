"""Cable-driven and rescue robots, from one YAML file.

The public Python API is what this package and its subpackages list in ``__all__``. The rest is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from guyline.errors import InputError, Refusal

if TYPE_CHECKING:
    from guyline.formats.robot_file import load_robot
    from guyline.pose import Pose, State

__all__ = ["InputError", "Pose", "Refusal", "State", "load_robot"]

# Imported on first use: the `guyline` command passes through here before it can take charge of Ctrl-C.
_MODULES = {"Pose": "guyline.pose", "State": "guyline.pose", "load_robot": "guyline.formats.robot_file"}

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _MODULES:
            raise AttributeError(f"module 'guyline' has no attribute '{name}'")
        return getattr(import_module(_MODULES[name]), name)

    def __dir__():
        return sorted({*globals(), *__all__})
