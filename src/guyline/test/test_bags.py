import subprocess
import sys

import numpy as np
import pytest

from guyline.errors import InputError
from guyline.formats.bags import STORAGES, Bag, BagWriter, is_bag

FLOAT = "std_msgs/msg/Float64"


def write_counts(path, storage="mcap", topics=("/arm/count",), count=50, flush_every=10):
    with BagWriter(path, storage) as writer:
        for index in range(count):
            for topic in topics:
                writer.write(topic, 10**9 + index, writer.types.types[FLOAT](data=float(index)))
            if index % flush_every == flush_every - 1:
                writer.flush()
    return path


def counts(path):
    with Bag(path) as bag:
        return [entry.message.data for entry in bag.messages(bag.find("count"))], bag.was_cut


@pytest.mark.parametrize("storage", STORAGES)
def test_a_bag_is_read_by_its_folder_its_metadata_or_its_file(tmp_path, storage):
    folder = write_counts(tmp_path / "bag", storage)
    for path in (folder, *folder.iterdir()):
        assert is_bag(path)
        assert counts(path) == (list(range(50)), False)
    assert not is_bag(tmp_path / "ride.csv")


@pytest.mark.parametrize("storage", STORAGES)
def test_own_types_and_latching_travel_in_the_bag(tmp_path, storage):
    with BagWriter(tmp_path / "bag", storage) as writer:
        writer.define("shop_msgs/msg/Pull", "float64[] newtons")
        writer.add_topic("/pull", "shop_msgs/msg/Pull", latched=True)
        writer.write("/pull", 5, writer.types.types["shop_msgs/msg/Pull"](np.array([1.0, 2.5])))
    with Bag(tmp_path / "bag") as bag:
        [entry] = bag.messages(bag.find("", "shop_msgs/msg/Pull"))
        assert (entry.time, entry.message.newtons.tolist(), bag.topics["/pull"].latched) == (5, [1.0, 2.5], True)


@pytest.mark.parametrize("storage", STORAGES)
def test_a_killed_writer_leaves_all_that_it_flushed(tmp_path, storage):
    script = f"""
import os, pathlib
from guyline.formats.bags import BagWriter
writer = BagWriter(pathlib.Path({str(tmp_path / "bag")!r}), {storage!r}).__enter__()
for index in range(25):
    writer.write("/count", index, writer.types.types[{FLOAT!r}](data=float(index)))
    if index == 19:
        writer.flush()
os.kill(os.getpid(), 9)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == -9
    before = {file: file.read_bytes() for file in (tmp_path / "bag").iterdir()}
    assert counts(tmp_path / "bag") == (list(range(20)), True)
    assert before == {file: file.read_bytes() for file in (tmp_path / "bag").iterdir()}


def test_an_mcap_file_cut_anywhere_gives_a_whole_beginning_or_a_clear_error(tmp_path):
    content = (write_counts(tmp_path / "bag") / "bag.mcap").read_bytes()
    lengths = set()
    for size in range(0, len(content), 97):
        (tmp_path / "cut.mcap").write_bytes(content[:size])
        try:
            values, was_cut = counts(tmp_path / "cut.mcap")
        except InputError:
            assert not lengths
            continue
        assert was_cut
        assert values == list(range(len(values)))
        lengths.add(len(values))
    assert lengths == {10, 20, 30, 40, 50}


def test_a_missing_or_ambiguous_topic_is_named(tmp_path):
    with Bag(write_counts(tmp_path / "bag", topics=("/a/count", "/b/count"))) as bag:
        assert bag.find("/b/count") == bag.find("b/count") == "/b/count"
        with pytest.raises(InputError, match="more than one topic count: /a/count, /b/count"):
            bag.find("count")
        with pytest.raises(InputError, match="no messages on any topic of type sensor_msgs/msg/Imu; it has: /a/count"):
            bag.find("", "sensor_msgs/msg/Imu")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("bag/notes.txt", b"", "not a bag"),
        ("bag/bag.mcap", b"", "before anything was saved"),
        ("bag/bag.mcap", b"t,x,y\n1,2,3\n", "not an MCAP file"),
        ("bag/bag.db3", b"t,x,y\n1,2,3\n", "cannot be read as rosbag2"),
        ("bag/metadata.yaml", b"a: [", "cannot be read as rosbag2"),
        ("other/metadata.yaml", b"", "no such bag"),
    ],
)
def test_what_is_not_a_bag_is_refused(tmp_path, name, content, cause):
    (tmp_path / name).parent.mkdir()
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=cause):
        counts(tmp_path / "bag")


def test_a_recording_is_never_overwritten(tmp_path):
    write_counts(tmp_path / "bag")
    with pytest.raises(InputError, match="already exists"):
        BagWriter(tmp_path / "bag")
