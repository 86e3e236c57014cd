"""The two ways in which guyline says no."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A file or an argument is wrong. The message names the place and the cause."""


class Refusal(Exception):
    """The input is sound, but the robot cannot do it safely or no answer can be trusted."""


def unknown_name(what: str, name: str, choices: Iterable[str]) -> str:
    """Word the error for a name that is not one of `choices`, suggesting the nearest."""
    valid = list(choices)
    nearest = difflib.get_close_matches(name, valid, n=1)
    suggestion = f" Did you mean '{nearest[0]}'?" if nearest else ""
    return f"unknown {what} '{name}'.{suggestion} Choose from: {', '.join(valid)}"
