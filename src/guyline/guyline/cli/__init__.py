"""The `guyline` command."""

import os
import sys

import typer

from guyline.cli import (
    bags,
    boom,
    calibrate,
    cueing,
    derotate,
    drives,
    importing,
    kinematics,
    model,
    run,
    site,
    statics,
    swing,
    workspace,
)
from guyline.cli.output import complain
from guyline.errors import InputError, Refusal

app = typer.Typer(
    help="Analyse, simulate, view and drive cable robots. Exit status: 0 done, 1 no solution or a fault, 2 bad input.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(run.run)
app.command()(kinematics.ik)
app.command()(kinematics.fk)
app.command()(statics.tensions)
app.command()(swing.swing)
app.command()(boom.boom)
app.command()(cueing.cueing)
app.command()(workspace.capacity)
app.command()(workspace.workspace)
app.command("import")(importing.import_file)
app.command()(derotate.derotate)
app.command()(calibrate.calibrate)
app.command()(site.site)
app.command()(model.urdf)
app.command()(drives.drives)
app.command()(bags.replay)
app.command()(bags.report)


def main(arguments: list[str] | None = None) -> None:
    try:
        app(arguments, prog_name="guyline")
    except InputError as error:
        complain(str(error))
        sys.exit(2)
    except Refusal as refusal:
        complain(str(refusal))
        sys.exit(1)
    except Exception as error:
        if os.environ.get("GUYLINE_TRACEBACK"):
            raise
        complain(f"internal error ({type(error).__name__}: {error}). Set GUYLINE_TRACEBACK=1 for details to report.")
        sys.exit(1)
