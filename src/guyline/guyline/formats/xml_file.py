"""XML that remembers its line numbers. It never expands an entity or opens another file."""

from __future__ import annotations

import itertools
import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

import numpy as np

from guyline.arrays import LARGEST, Array
from guyline.errors import InputError
from guyline.formats.files import read_text

MAX_BYTES = 10_000_000
MAX_DEPTH = 50
MAX_ELEMENTS = 100_000


@dataclass
class XmlNode:
    """An element. Tags and attribute names are in lower case, and `text` is what precedes any child."""

    path: Path
    line: int
    tag: str
    attributes: dict[str, str]
    text: str = ""
    children: list[XmlNode] = field(default_factory=list)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: <{self.tag}>: {cause}")

    def all(self, tag: str) -> list[XmlNode]:
        return [child for child in self.children if child.tag == tag]

    def optional(self, tag: str) -> XmlNode | None:
        found = self.all(tag)
        if len(found) > 1:
            raise found[1].error(f"given twice (first on line {found[0].line})")
        return found[0] if found else None

    def child(self, tag: str) -> XmlNode:
        found = self.optional(tag)
        if found is None:
            raise self.error(f"<{tag}> is missing")
        return found

    def numbers(self, count: int, attribute: str | None = None) -> Array:
        """From the element's text, or from one of its attributes."""
        if attribute and attribute not in self.attributes:
            raise self.error(f"the attribute {attribute} is missing")
        text = self.attributes[attribute] if attribute else self.text
        try:
            values = [float(word) for word in text.split()]
        except ValueError:
            values = []
        if len(values) != count or not all(map(math.isfinite, values)):
            wanted = "a number" if count == 1 else f"{count} numbers separated by spaces"
            raise self.error(f"{attribute + ': ' if attribute else ''}expected {wanted}, got '{text.strip()[:60]}'")
        if max(map(abs, values)) > LARGEST:
            raise self.error(f"'{text.strip()[:60]}' is beyond the limit of {LARGEST:g} on any number")
        return np.array(values)

    def number(self, attribute: str | None = None, default: float | None = None) -> float:
        if default is not None and attribute not in self.attributes:
            return default
        return float(self.numbers(1, attribute)[0])


def read_xml(path: Path) -> XmlNode:
    # The text is decoded already, and an editor that re-encodes a file leaves its declaration as it was.
    text = re.sub(r"^(\s*)<\?xml[^>]*\?>", r"\1", read_text(path, MAX_BYTES), count=1)
    parser, open_nodes = expat.ParserCreate(), [XmlNode(path, 0, "", {})]
    # A DTD's default for an attribute would be copied into every element, as an entity would.
    parser.buffer_text = parser.specified_attributes = True
    elements = itertools.count(1)

    def start(tag: str, attributes: dict[str, str]) -> None:
        lowered = {name.lower(): value.strip() for name, value in attributes.items()}
        node = XmlNode(path, parser.CurrentLineNumber, tag.lower(), lowered)
        if len(open_nodes) > MAX_DEPTH:
            raise node.error(f"nested more than {MAX_DEPTH} deep")
        if next(elements) > MAX_ELEMENTS:
            raise node.error(f"more than the limit of {MAX_ELEMENTS} elements")
        open_nodes[-1].children.append(node)
        open_nodes.append(node)

    def add_text(data: str) -> None:
        if not open_nodes[-1].children:
            open_nodes[-1].text += data if data.strip() else " " * bool(open_nodes[-1].text)

    def refuse_entity(name: str, *_: object) -> None:
        raise InputError(f"{path}, line {parser.CurrentLineNumber}: XML entities ('{name}') are not supported")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: open_nodes.pop()
    parser.CharacterDataHandler = add_text
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid XML: {expat.ErrorString(error.code)}") from None
    return open_nodes[0].children[0]
