"""Results go to stdout, as a table or as one JSON object. Everything else goes to stderr."""

import json
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

import numpy as np
import typer
from rich import box
from rich.console import Console
from rich.markup import escape
from rich.progress import Progress
from rich.table import Table

from guyline.errors import Refusal


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(_plain(result), allow_nan=False))


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, show_header=any(headers))
    for index, header in enumerate(headers):
        table.add_column(header, justify="right" if index else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    Console(markup=False, highlight=False, emoji=False).print(table)


def complain(message: str) -> None:
    print(f"guyline: {message}", file=sys.stderr)


def refuse(reason: str) -> NoReturn:
    """End with status 1, once the result has been printed."""
    complain(reason)
    raise typer.Exit(1)


@contextmanager
def json_on_refusal(as_json: bool, *keys: str) -> Iterator[None]:
    """Keep the promise that a refusal still prints the JSON object: its `keys` have no value, and `reason` says why."""
    try:
        yield
    except Refusal as refusal:
        if as_json:
            known = {"feasible": False, "faults": [str(refusal)]}
            print_json({key: known.get(key) for key in keys} | {"reason": str(refusal)})
        raise


@contextmanager
def progress_bar(label: str, shown: bool = True) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the fraction done. The bar shows only on a terminal."""
    console = Console(stderr=True)
    with Progress(
        console=console, transient=True, disable=not (shown and console.is_terminal), redirect_stdout=False
    ) as bar:
        task = bar.add_task(escape(label), total=1.0)
        yield lambda fraction: bar.update(task, completed=fraction)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
