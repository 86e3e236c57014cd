"""One node as its own process: the entry point of every executable in this package."""

import os
import pkgutil
import signal
import sys
from pathlib import Path

import rclpy
from rclpy.exceptions import ParameterException
from rclpy.executors import ExternalShutdownException
from rclpy.experimental import EventsExecutor
from rclpy.signals import SignalHandlerOptions

from guyline.errors import InputError, Refusal, unknown_name
from guyline.resources import shipped
from guyline_nodes.catalog import NODES, VIDEO_NODES
from guyline_nodes.interrupts import interruptible


def main(arguments: list[str] | None = None) -> None:
    arguments = arguments or sys.argv
    executable = Path(arguments[0]).name
    try:
        _serve(executable, arguments)
    except (InputError, ParameterException, Refusal) as error:
        print(f"{executable}: {error}", file=sys.stderr)
        sys.exit(1 if isinstance(error, Refusal) else 2)
    # Launch repeats the terminal's Ctrl-C, which must not turn a clean exit into a failure.
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _serve(executable: str, arguments: list[str]) -> None:
    if executable not in NODES:
        raise InputError(unknown_name("node", executable, NODES))
    if executable in VIDEO_NODES and "FASTDDS_DEFAULT_PROFILES_FILE" not in os.environ:
        os.environ.setdefault("FASTRTPS_DEFAULT_PROFILES_FILE", str(shipped("config") / "fastdds_video.xml"))
    with interruptible() as interrupted:
        rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
        node = pkgutil.resolve_name(NODES[executable])()
        executor = EventsExecutor()
        executor.add_node(node)
        try:
            while not interrupted.is_set():
                executor.spin_until_future_complete(rclpy.Future(), timeout_sec=0.1)
        except ExternalShutdownException:
            pass
        finally:
            executor.shutdown()
            node.destroy_node()
            rclpy.try_shutdown()
