"""Where the shipped robot files and models are, however guyline was installed."""

import os
from pathlib import Path

from guyline.errors import InputError, unknown_name


def shipped(folder: str) -> Path:
    """The suite's `config` or `urdf` folder: in a checkout, in the wheel, or in a colcon install."""
    package = Path(__file__).resolve().parent
    roots = [package / "share"]
    if package.parent.parent.name == "src":
        roots.insert(0, package.parents[2])
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    roots += [Path(prefix, "share", "guyline_bringup") for prefix in prefixes]
    for root in roots:
        if (root / folder).is_dir():
            return root / folder
    raise InputError(f"guyline's {folder} folder is not installed: build guyline_bringup and source the workspace")


def shipped_file(name: str | Path, folder: str, what: str) -> Path:
    """The file that a path, or the name of a YAML file in a shipped `folder`, stands for."""
    path = Path(name)
    if path.suffix or len(path.parts) > 1 or path.is_file():
        return path
    files = {file.stem: file for file in sorted(shipped(folder).glob("*.yaml"))}
    if str(name) not in files:
        raise InputError(unknown_name(what, str(name), files) + f", or give the path of a {what} file")
    return files[str(name)]
