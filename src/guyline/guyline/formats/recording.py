"""One robot's part of a bag."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from guyline.errors import InputError
from guyline.formats.bags import Bag, Entry
from guyline.formats.files import write_text
from guyline.resources import shipped

# The topic under which guyline's recorder keeps the text of the robot file.
ROBOT_FILE = "robot_file"
_STRING = "std_msgs/msg/String"


class Recording:
    """`topics` are those that hold messages, by their names within the robot's namespace."""

    def __init__(self, bag: Bag, namespace: str = "") -> None:
        self.bag = bag
        found = [name.removesuffix("joint_states") for name in bag.named("joint_states", "sensor_msgs/msg/JointState")]
        prefixes = [prefix for prefix in found if not namespace or prefix.strip("/") == namespace.strip("/")]
        if len(prefixes) != 1:
            robots = ", ".join(prefix.rstrip("/") or "/" for prefix in found)
            choice = f"choose a robot's namespace from: {robots}" if found else "holds no joint_states, and so no robot"
            raise InputError(f"{bag.path}: {choice}")
        prefix = prefixes[0]
        nested = tuple(other for other in found if other != prefix and other.startswith(prefix))
        self.topics = {
            name.removeprefix(prefix): topic
            for name, topic in bag.topics.items()
            if topic.count and name.startswith(prefix) and not name.startswith(nested)
        }

    def has(self, name: str, kind: str) -> bool:
        return name in self.topics and self.topics[name].type == kind

    def messages(self, *names: str) -> Iterator[Entry]:
        """As `Bag.messages`, with each topic under its name within the namespace."""
        short = {self.topics[name].name: name for name in names}
        return (entry._replace(topic=short[entry.topic]) for entry in self.bag.messages(*short))

    def robot_file(self, folder: Path) -> Path:
        """The robot that was recorded: its own file, unpacked into `folder`, or the shipped one that its URDF names."""
        if text := self._text(ROBOT_FILE):
            write_text(folder / "recorded_robot.yaml", text)
            return folder / "recorded_robot.yaml"
        named = re.search(r'<robot\s[^>]*name="(\w+)"', self._text("robot_description"))
        if named and (path := shipped("config") / f"{named[1]}.yaml").is_file():
            return path
        raise InputError(f"{self.bag.path}: does not say which robot it is of; give the robot as well")

    def _text(self, name: str) -> str:
        entries = list(self.messages(name)) if self.has(name, _STRING) else []
        return entries[0].message.data if entries else ""
