"""YAML that remembers its line numbers, with limits on size, nesting and aliases."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from guyline.errors import InputError
from guyline.formats.files import read_text

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_VALUES = 100_000

Place = tuple[str | int, ...]

_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")


@dataclass(frozen=True)
class Document:
    """A file's mappings and lists, with keys in lower case.

    Scalars stay text and the schema converts them, because YAML's own guesses are traps: to it `1e3` is text,
    `010` is eight and a cable called `no` is false.
    """

    path: Path
    data: Any
    lines: dict[Place, int] = field(default_factory=dict)

    def error(self, place: Place, cause: str) -> InputError:
        """An error that names the file, the line and the key."""
        known = next((place[:n] for n in range(len(place), 0, -1) if place[:n] in self.lines), None)
        line = f", line {self.lines[known]}" if known else ""
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
        return InputError(f"{self.path}{line}: {key + ': ' if key else ''}{cause}")


def read_yaml(path: Path) -> Document:
    text = read_text(path, MAX_BYTES)
    try:
        _check_nesting(path, text)
        root = yaml.compose(text, Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = f", line {mark.line + 1}" if mark else ""
        hint = " (YAML is indented with spaces, not tabs)" if "\\t" in str(error.problem) else ""
        raise InputError(f"{path}{line}: not valid YAML: {error.problem}{hint}") from None
    except yaml.reader.ReaderError as error:
        line_number = text.count("\n", 0, error.position) + 1
        raise InputError(f"{path}, line {line_number}: not valid YAML: {error.reason}") from None
    if root is None:
        raise InputError(f"{path}: the file is empty")
    converter = _Converter(Document(path, None))
    return Document(path, converter.convert(root, (), 0), converter.document.lines)


def dump_yaml(data: Any) -> str:
    return yaml.safe_dump(data, sort_keys=False, default_flow_style=None, allow_unicode=True, width=120)


def _check_nesting(path: Path, text: str) -> None:
    depth = 0
    for event in yaml.parse(text, Loader=yaml.SafeLoader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            line = event.start_mark.line + 1 if event.start_mark else 1
            raise InputError(f"{path}, line {line}: nested more than {MAX_DEPTH} deep")


class _Converter:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.values = 0

    def convert(self, node: yaml.Node, place: Place, depth: int) -> Any:
        self.values += 1
        self.document.lines.setdefault(place, node.start_mark.line + 1)
        if self.values > MAX_VALUES or depth > MAX_DEPTH:
            raise self.document.error(
                place[:1], f"the file expands to more than {MAX_VALUES} values or {MAX_DEPTH} levels"
            )
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, place, depth)
        if isinstance(node, yaml.SequenceNode):
            self._check_commas(node, place)
            return [self.convert(item, (*place, index), depth + 1) for index, item in enumerate(node.value)]
        return None if node.tag.endswith(":null") else node.value.strip()

    def _mapping(self, node: yaml.MappingNode, place: Place, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value_node in node.value:
            if not isinstance(key_node, yaml.ScalarNode):
                raise self.document.error(place, "a key must be a plain name")
            key = key_node.value.strip().lower()
            if key == "<<":
                sources = self.convert(value_node, place, depth + 1)
                for source in sources if isinstance(sources, list) else [sources]:
                    if not isinstance(source, dict):
                        raise self.document.error(place, "'<<' merges mappings only")
                    merged = source | merged
                continue
            first_line = self.document.lines.get((*place, key))
            self.document.lines[(*place, key)] = key_node.start_mark.line + 1
            if key in own:
                raise self.document.error((*place, key), f"this key is given twice (first on line {first_line})")
            own[key] = self.convert(value_node, (*place, key), depth + 1)
        return own | {key: value for key, value in merged.items() if key not in own}

    def _check_commas(self, node: yaml.SequenceNode, place: Place) -> None:
        """`[1,5, 2]` is three numbers to YAML and two to whoever typed it."""
        if not all(isinstance(item, yaml.ScalarNode) for item in node.value):
            return
        words: list[str] = []
        for before, item in zip([None, *node.value], node.value, strict=False):
            if before and item.start_mark.index - before.end_mark.index == 1:
                words[-1] += f",{item.value}"
            else:
                words.append(item.value)
        suspects = [word for word in words if _DECIMAL_COMMA.fullmatch(word)]
        if suspects and len(words) > 1 and all(word.count(",") < 2 for word in words):
            raise self.document.error(
                place, f"'{suspects[0]}' may be a decimal comma: write a point, or a space after every comma"
            )
