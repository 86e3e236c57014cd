"""The one reader and writer of tables of numbers: CSV as people and spreadsheets save it."""

from __future__ import annotations

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from guyline.arrays import Array
from guyline.errors import InputError, unknown_name
from guyline.formats.files import UNREADABLE, read_text, write_text
from guyline.formats.numerals import NumberReader

MAX_BYTES = 200_000_000
MAX_ROWS = 1_000_000
MAX_COLUMNS = 256

# Per quantity: the units that a header may name, and what each is in SI.
UNITS: dict[str, dict[str, float]] = {
    "length": {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048},
    "angle": {"rad": 1.0, "deg": math.pi / 180, "°": math.pi / 180, "turns": math.tau, "rev": math.tau},
    "time": {"s": 1.0, "sec": 1.0, "ms": 0.001},
    "force": {"n": 1.0, "kn": 1000.0},
}
_QUANTITY_OF = {unit: quantity for quantity, units in UNITS.items() for unit in units}
_WITH_UNIT = re.compile(r"(.+?)\s*(?:[\[(]\s*(.+?)\s*[\])]|[_/ ]\s*([^_/ ]+))")
# A spreadsheet's errors (#N/A, #DIV/0!, #NAME?) start like a comment, but their rows are data.
_COMMENT = re.compile(r"#(?!N/A$|[A-Z/0]+[!?]$)")
_FILLED_LINE = re.compile(r"^[^\w#\n]*\w", re.MULTILINE)
_HEADER_SEARCH = 50  # lines
_MAX_LINES = 2 * (MAX_ROWS + _HEADER_SEARCH)  # Some programs put a blank line after every row.


@dataclass(frozen=True, eq=False)
class Column:
    """`values` are in SI units, and NaN where a cell is blank. `unit` is what the header said, if anything."""

    values: Array
    quantity: str
    unit: str | None


@dataclass(frozen=True, eq=False)
class Table:
    """The `columns` that the file has of those asked for, and the `lines` of the file that its rows are on."""

    path: Path
    columns: dict[str, Column]
    lines: list[int]
    ignored: list[str]

    def __len__(self) -> int:
        return len(self.lines)

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {cause}")

    def filled(self, *names: str) -> Array:
        """(rows, names) from columns that may have no blank cell."""
        values = np.column_stack([self.columns[name].values for name in names])
        for row, column in np.argwhere(np.isnan(values))[:1]:
            raise self.error(row, f"{names[column]} is blank")
        return values


def read_table(path: Path, wanted: Mapping[str, str | tuple[str, ...]], required: Sequence[str] = ()) -> Table:
    """Read the `wanted` columns, each with its quantity from UNITS, or several of which the first is the default.

    Names match in any case and may carry a unit: `x_mm`, `x [mm]`, `x (mm)`. Other columns are ignored, unless one
    looks like a misspelling of a wanted column that is missing.
    """
    text = read_text(path, MAX_BYTES)
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    if UNREADABLE in text and not all(name.isascii() for name in wanted):
        raise InputError(f"{path}: its code page cannot be told, so nor can its columns' names; save it as UTF-8")
    delimiter, header_line, header = _find_header(path, text, wanted)
    if _has_too_many_rows(text, header_line):
        raise InputError(f"{path}: more than the limit of {MAX_ROWS} rows")
    where = f"{path}, line {header_line}"
    found = _match_columns(where, header, wanted, required)
    used = [index for index, *_ in found.values()]
    lines, rows = _data_rows(path, text, delimiter, header_line, len(header), used)
    if any(_fold(cell).strip("[]()") in _QUANTITY_OF for cell in rows[0]):
        raise InputError(f"{path}, line {lines[0]}: this is a row of units; put them in the header, as in x [mm]")
    numbers = NumberReader(path, [(line, cell) for line, row in zip(lines, rows, strict=True) for cell in row])
    columns = {}
    for index, (name, (_, quantity, unit)) in enumerate(found.items()):
        values = np.array([numbers.read(row[index], line, name) for line, row in zip(lines, rows, strict=True)])
        columns[name] = Column(values * UNITS[quantity].get(unit or "", 1.0), quantity, unit)
    return Table(path, columns, lines, [cell for index, cell in enumerate(header) if cell and index not in used])


def write_table(path: Path, columns: Mapping[str, Array]) -> None:
    """Write atomically, in SI units. NaN becomes a blank cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    # A spreadsheet would run a label that starts like a formula.
    writer.writerow(f"'{name}" if name.startswith(("=", "+", "-", "@")) else name for name in columns)
    rows = np.column_stack(list(columns.values())).tolist()
    writer.writerows(map(_cell, row) for row in rows)
    write_text(path, text.getvalue())


def _cell(value: float) -> str:
    if math.isnan(value):
        return ""
    # Seconds since 1970 have ten digits before the point.
    return f"{value + 0.0:.12g}" if abs(value) < 1e6 else f"{value:.16g}"


def _fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).lstrip("#' ").rstrip(":")


def _identify(cell: str, names: Mapping[str, str]) -> tuple[str, str | None] | None:
    """The wanted name and the unit in a header cell."""
    folded = _fold(cell)
    if folded in names:
        return names[folded], None
    match = _WITH_UNIT.fullmatch(folded)
    if match and match[1] in names and (match[2] or match[3] in _QUANTITY_OF):
        return names[match[1]], match[2] or match[3]
    return None


def _split(path: Path, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = (line.strip() if delimiter == " " else line for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, row
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: not a table: {error}") from None


def _find_header(path: Path, text: str, wanted: Mapping[str, object]) -> tuple[str, int, list[str]]:
    """The delimiter and the row that between them name the most wanted columns, which skips any title."""
    names = {_fold(name): name for name in wanted}
    best: tuple[int, str, int, list[str]] = (0, ",", 0, [])
    for delimiter in ",;\t| ":
        for line, cells in islice(_split(path, text[:1_000_000], delimiter), _HEADER_SEARCH):
            score = sum(_identify(cell, names) is not None for cell in cells)
            if score > best[0]:
                best = (score, delimiter, line, [cell.strip() for cell in cells])
        if best[0] > 1 and delimiter == "|":
            break  # Spaces separate columns only where nothing else does, or a title could pass for a header.
    if not best[0]:
        raise InputError(f"{path}: found no header row; expected columns named from: {', '.join(wanted)}")
    if len(best[3]) > MAX_COLUMNS:
        raise InputError(f"{path}, line {best[2]}: more than the limit of {MAX_COLUMNS} columns")
    return best[1:]


def _has_too_many_rows(text: str, header_line: int) -> bool:
    """Told from the lines, because splitting a million of them into cells takes seconds."""
    line_ends = text.count("\n")
    if not MAX_ROWS < line_ends <= _MAX_LINES:
        return line_ends > _MAX_LINES
    return len(_FILLED_LINE.findall(text.split("\n", header_line)[-1])) > MAX_ROWS


def _match_columns(
    where: str, header: list[str], wanted: Mapping[str, str | tuple[str, ...]], required: Sequence[str]
) -> dict[str, tuple[int, str, str | None]]:
    """Per wanted column that is there: its index, quantity and unit."""
    names, found, strangers = {_fold(name): name for name in wanted}, {}, []
    for index, cell in enumerate(header):
        identity = _identify(cell, names)
        if identity is None:
            strangers += [_fold(cell)] if cell else []
            continue
        name, unit = identity
        choice = wanted[name]
        quantities = (choice,) if isinstance(choice, str) else choice
        if name in found:
            raise InputError(f"{where}: the column {name} is given twice")
        if unit and _QUANTITY_OF.get(unit) not in quantities:
            units = [known for quantity in quantities for known in UNITS[quantity]]
            raise InputError(f"{where}: {name}: {unknown_name('unit', unit, units)}")
        found[name] = (index, _QUANTITY_OF[unit] if unit else quantities[0], unit)
    missing = [name for name in wanted if name not in found]
    for name in missing:
        for cell in strangers:
            if _is_misspelling(cell, _fold(name)):
                raise InputError(f"{where}: unknown column '{cell}'. If it is {name}, call it that; if not, remove it")
    for name in (name for name in required if name in missing):
        raise InputError(f"{where}: the column {name} is missing; found: {', '.join(filter(None, header))}")
    return found


def _is_misspelling(cell: str, name: str) -> bool:
    """Dropping `time` or `yaw_degrees` silently would leave an optional `t` or `yaw` at its default."""
    words = re.split(r"[\W_]+", cell)
    return (
        name in words
        or (name == "t" and words[0] in ("time", "seconds", "timestamp", "stamp"))
        or (len(name) > 2 and sorted(cell) == sorted(name))
    )


def _data_rows(
    path: Path, text: str, delimiter: str, header_line: int, width: int, used: list[int]
) -> tuple[list[int], list[list[str]]]:
    """The line of each row, and its cells in the `used` columns."""
    lines: list[int] = []
    rows: list[list[str]] = []
    # A quoted note may have several lines, but one that holds a row of numbers has swallowed it.
    swallowed, previous = re.compile(rf'\d"? *{re.escape(delimiter)} *"?[-+.]?\d'), 0
    for line, row in _split(path, text, delimiter):
        first, previous = previous + 1, line
        if line > max(first, header_line) and any(swallowed.search(cell.partition("\n")[2]) for cell in row):
            raise InputError(f"{path}, line {first}: a quotation mark is not closed, and hides the rows after it")
        cells = [cell.strip() for cell in row]
        if line <= header_line or not any(cells) or _COMMENT.match(cells[0]):
            continue
        if any(cells[width:]):
            hint = "; with decimal commas, separate columns with semicolons" if delimiter == "," else ""
            raise InputError(f"{path}, line {line}: {len(cells)} cells under a header of {width}{hint}")
        lines.append(line)
        rows.append([cells[index] if index < len(cells) else "" for index in used])
    if not rows:
        raise InputError(f"{path}: no rows under the header on line {header_line}")
    return lines, rows
