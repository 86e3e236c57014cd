"""`guyline drives`."""

from pathlib import Path
from typing import Annotated

import typer

from guyline.cli.options import Json, Robot
from guyline.cli.output import complain, print_json, print_table
from guyline.formats.files import write_text


def drives(
    robot: Robot,
    xacro: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the ros2_control tags.")] = None,
    controllers: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the controllers' config.")] = None,
    as_json: Json = False,
) -> None:
    """The robot's driven joints, and what its file still lacks for real drives."""
    from guyline.drives.control import control_xacro, controller_config
    from guyline.drives.wiring import load_drives

    loaded = load_drives(robot)
    if xacro:
        write_text(xacro, control_xacro(loaded))
    if controllers:
        write_text(controllers, controller_config(loaded))
    if as_json:
        print_json({"joints": [motor.joint.name for motor in loaded.motors], "missing": loaded.missing})
    elif not (xacro or controllers):
        rows = [
            (
                m.joint.name,
                "" if m.id is None else str(m.id),
                *("" if value is None else f"{round(value, 3) + 0.0:.3f}" for value in figures),
            )
            for m in loaded.motors
            for figures in [(m.joint.start, *m.joint.range, m.max_step, m.joint.max_effort)]
        ]
        print_table(["joint", "id", "start", "from", "to", "largest step", "largest effort"], rows)
    if loaded.missing:
        complain(f"for real drives, add under `drives`: {'; '.join(loaded.missing)}")
