"""Numbers in a table's cells, with a decimal point or a decimal comma."""

from __future__ import annotations

import math
import re
from pathlib import Path

from guyline.errors import InputError

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_UNKNOWN = ("", "nan", "na", "n/a", "#n/a")


class NumberReader:
    """Settles a file's decimal mark from all its `cells` (line, text), and refuses to guess where they disagree."""

    def __init__(self, path: Path, cells: list[tuple[int, str]]) -> None:
        self._path = path
        commas = [(line, text) for line, text in cells if "," in text and _NUMBER.fullmatch(_tidy(text))]
        if not commas:
            return
        line, text = commas[0]
        for point_line, point in ((line, text) for line, text in cells if "." in text):
            raise InputError(
                f"{path}, line {line}: '{text}' has a comma, but '{point}' on line {point_line} has a decimal point; "
                "use one decimal mark and no thousands separator"
            )
        if all(_THOUSANDS.fullmatch(_tidy(text)) for _, text in commas):
            raise InputError(
                f"{path}, line {line}: the comma in '{text}' may mark decimals or thousands; "
                "save the file with decimal points and no thousands separator"
            )

    def read(self, cell: str, line: int, column: str) -> float:
        text = _tidy(cell)
        if _NUMBER.fullmatch(text) and abs(value := float(text.replace(",", "."))) < 1e15:
            return value
        if text.lower() in _UNKNOWN:
            return math.nan
        raise InputError(f"{self._path}, line {line}: {column}: '{cell[:40]}' is not a usable number")


def _tidy(cell: str) -> str:
    """Word processors swap in their own minus sign."""
    return cell.replace("\u2212", "-").replace("\u2013", "-")
