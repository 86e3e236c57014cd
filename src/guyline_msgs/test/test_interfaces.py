from pathlib import Path

import pytest

serialization = pytest.importorskip("rclpy.serialization", reason="needs ROS 2")
PARTS = {"msg": [""], "srv": ["Request", "Response"], "action": ["Goal", "Result", "Feedback"]}
FILES = sorted(file for kind in PARTS for file in (Path(__file__).parents[1] / kind).glob(f"*.{kind}"))


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_every_interface_is_built_and_serialises(file):
    kind = file.parent.name
    interface = getattr(__import__(f"guyline_msgs.{kind}", fromlist=[file.stem]), file.stem)
    for part in PARTS[kind]:
        message_type = getattr(interface, part) if part else interface
        encoded = serialization.serialize_message(message_type())
        assert serialization.deserialize_message(encoded, message_type) == message_type()
