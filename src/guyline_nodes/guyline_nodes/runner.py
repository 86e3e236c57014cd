"""`guyline run`: a robot's nodes and its simulator in one process."""

from __future__ import annotations

import os
import sys
import threading
import time
import webbrowser
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any

from guyline.joystick.mapping import DEFAULT_JOYSTICK
from guyline.sim.run_log import RunLog
from guyline_nodes.graph import Setup, absolute_namespace
from guyline_nodes.interrupts import interruptible
from guyline_nodes.isolation import DISCOVERY_SECONDS, domain_id, free_namespace, stay_on_this_machine
from guyline_nodes.stack import Stack
from guyline_nodes.teleop.driver import joy_driver

# After a longer stall the simulation goes on from where it is, instead of racing to catch up.
_MAX_BACKLOG = 0.25  # seconds


@dataclass(frozen=True)
class RunOptions:
    robot: str
    demo: bool = False
    view: bool = False
    fast: bool = False
    duration: float | None = None
    port: int = 8080
    namespace: str = ""
    network: bool = False
    joy: str = ""
    ride: str = ""
    pilot: str = ""
    record: str = ""
    storage: str = "mcap"


@dataclass(frozen=True)
class RunResult:
    log: RunLog
    extras: dict[str, Any]
    faults: list[str]


def run(options: RunOptions, announce: Callable[[str], None], advance: Callable[[float], None]) -> RunResult:
    """Run until the duration is up, a headless demonstration ends, or Ctrl-C."""
    wanted = absolute_namespace(options.namespace)
    domain_id()
    if not options.network:
        stay_on_this_machine()
    demo = "" if not options.demo else "repeat" if options.view else "once"
    with interruptible() as interrupted, Stack() as stack:
        probe = stack.plain_node(f"probe_{os.getpid()}")
        stack.spin(DISCOVERY_SECONDS)
        with free_namespace(probe, wanted) as namespace:
            if namespace != wanted:
                announce(f"another robot is running in the namespace {wanted}, so this one runs in {namespace}")
            joystick = options.joy or DEFAULT_JOYSTICK
            setup = Setup(options.robot, demo=demo, view=options.view, port=options.port, joystick=joystick)
            setup = replace(setup, ride=options.ride, pilot=options.pilot)
            stack.start(replace(setup, record=options.record, storage=options.storage), namespace)
            if options.view:
                show_view(stack.nodes["view"].url, announce)
            else:
                announce("running; Ctrl-C ends it")
            driver = stack.nodes["teleop"].joy.guard.joystick.driver
            with joy_driver(driver, namespace, announce) if options.joy else nullcontext():
                _loop(stack, options, interrupted, advance)
            simulator = stack.nodes["simulator"]
            unrecorded = stack.nodes["recorder"].failures if options.record else []
            return RunResult(simulator.log, simulator.extras, stack.faults + unrecorded)


def show_view(url: str, announce: Callable[[str], None]) -> None:
    announce(f"the view is at {url}; Ctrl-C ends the run")
    if sys.stderr.isatty() and (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()


def _loop(stack: Stack, options: RunOptions, interrupted: threading.Event, advance: Callable[[float], None]) -> None:
    simulator, demo = stack.nodes["simulator"], stack.nodes.get("demo")
    duration = options.duration or float("inf")
    due = time.monotonic()
    while not interrupted.is_set() and simulator.time < duration:
        if demo and demo.finished and not options.view:
            return
        stack.step()
        advance(max(simulator.time / duration, demo.progress if demo else 0.0))
        if not options.fast:
            due = max(due + simulator.period, time.monotonic() - _MAX_BACKLOG)
            time.sleep(max(due - time.monotonic(), 0.0))
