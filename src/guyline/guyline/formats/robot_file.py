"""Finding, reading and writing robot files of every kind."""

from __future__ import annotations

import pkgutil
from pathlib import Path
from typing import Any

from guyline.errors import unknown_name
from guyline.formats.files import keep_copy, write_text
from guyline.formats.schema import Invalid, RobotFile, require_format, validate
from guyline.formats.yaml_file import Document, dump_yaml, read_yaml
from guyline.resources import shipped_file

# Named, not imported, so that reading one kind of robot does not load the others.
SCHEMAS = {
    "acroboter": "guyline.acroboter.schema:AcroboterFile",
    "boom": "guyline.boom.schema:BoomRobotFile",
    "cable": "guyline.cable.schema:CableRobotFile",
    "etr": "guyline.etr.schema:TrunkRobotFile",
}


def load_robot(robot: str | Path) -> Any:
    """The robot of a shipped name or a path; its class depends on the file's `kind`. Raises InputError."""
    return build_robot(read_yaml(robot_path(robot)))


def robot_path(robot: str | Path) -> Path:
    """The file that a path or a shipped name stands for."""
    return shipped_file(robot, "config", "robot")


def parse_robot(document: Document) -> RobotFile:
    """A document checked against the schema of its kind."""
    require_format(document, "robot")
    kind = str(document.data.get("kind", "cable")).lower()
    if kind not in SCHEMAS:
        raise document.error(("kind",), unknown_name("kind", kind, SCHEMAS))
    return validate(pkgutil.resolve_name(SCHEMAS[kind]), document)


def build_robot(document: Document) -> Any:
    try:
        return parse_robot(document).build()
    except Invalid as error:
        raise document.error(error.place, str(error)) from None


def robot_data(robot: str | Path) -> dict[str, Any]:
    """The keys that a robot file sets, with their numbers converted, to change and pass to `save_robot`."""
    return parse_robot(read_yaml(robot_path(robot))).model_dump(mode="json", exclude_unset=True)


def save_robot(path: Path, data: dict[str, Any], comment: str = "") -> Path | None:
    """Write a robot file atomically, and only if it will load again. Returns where the previous one was kept."""
    build_robot(Document(path, data))
    backup = keep_copy(path)
    write_text(path, "".join(f"# {line}\n" for line in comment.splitlines()) + dump_yaml(data))
    return backup


def variant(robot: Any) -> str:
    """The robot's kind, or "rescue" for a cable robot that carries a camera and a hoist."""
    return "rescue" if getattr(robot, "rescue", None) else robot.kind
