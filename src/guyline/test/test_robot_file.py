import codecs

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sample_robots as samples
from guyline import InputError, load_robot
from guyline.formats.files import replacing
from guyline.formats.robot_file import robot_data, save_robot

TEXT = """\
format: 1
name: tripod °
motion: point
platform:
  mass: 25.0
  home: [0, 0, 1, 0, 0, 0]
cables:
  - {name: a, anchor: [2, 0, 3], tension: [10, 1000]}
  - {name: b, anchor: [-1, 1.5, 3], tension: [10, 1000]}
  - {name: c, anchor: [-1, -1.5, 3], tension: [10, 1000]}
"""


@pytest.fixture
def load(tmp_path):
    def from_content(content):
        path = tmp_path / "robot.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_robot(path)

    return from_content


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-le"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("cp1252"),
        TEXT.encode() + "# Müller\n".encode("cp1252"),
        TEXT.encode("cp1251") + "# высота рамы\n".encode("cp1251"),
        TEXT.encode("cp1252") + "# ケーブル、長さ\n".encode("cp932"),
        f"```yaml\n{TEXT}```\n",
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("1000", "1e3"),
        TEXT.replace(": ", ":\xa0"),
        TEXT.replace("10,", "010,"),
        TEXT.replace("-1", "\u22121"),
        TEXT.replace("[2, 0, 3]", "[2,0,3]"),
        TEXT.replace("motion: point", "Motion: Point"),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(load, content):
    robot = load(content)
    assert robot.name == "tripod °"
    assert_allclose(robot.anchors, [[2, 0, 3], [-1, 1.5, 3], [-1, -1.5, 3]])
    assert_allclose([robot.min_tension, robot.max_tension], [[10] * 3, [1000] * 3])
    assert_allclose(robot.gravity, [0, 0, -9.81])


@pytest.mark.parametrize(("name", "page"), [("трос", "cp1251"), ("缆绳", "gbk"), ("ケーブル", "cp932")])
def test_a_name_in_an_unknown_code_page_is_refused_and_not_garbled(load, name, page):
    with pytest.raises(InputError, match=r"line 2: name: .* save the file as UTF-8"):
        load(TEXT.replace("tripod °", name).encode(page))


def test_names_that_yaml_would_convert_stay_text(load):
    assert load(TEXT.replace("name: a", "name: no").replace("name: b", "name: 01")).names == ("no", "01", "c")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mass:", "mas:", r"line 5: platform.mas: unknown key 'mas'. Did you mean 'mass'\?"),
        ("25.0", "-1", "line 5: platform.mass: expected greater than 0"),
        ("25.0", ".nan", "line 5: platform.mass"),
        ("25.0", "nan", "line 5: platform.mass: expected a finite number"),
        ("25.0", "true", "line 5: platform.mass: expected a valid number"),
        ("25.0", "25,5", "write decimals with a point"),
        ("25.0", "", "got nothing"),
        ("  mass: 25.0\n", "", "platform.mass: this key is required"),
        ("  mass: 25.0\n", "  mass: 25\n  mass: 2\n", r"line 6: platform.mass: .* twice \(first on line 5\)"),
        ("  mass", "\tmass", "line 5: not valid YAML.*not tabs"),
        ("[2, 0, 3]", "[2, 0]", r"line 8: cables\[1\].anchor: expected a list of 3 numbers, got 2"),
        ("[2, 0, 3]", "[2,5, 3]", "decimal comma"),
        ("[2, 0, 3]", "[2; 0,5; 3]", "commas, not semicolons"),
        ("name: a,", "name: a, lead: 0,5,", r"line 8: cables\[1\].lead: .*decimal comma"),
        ("name: a,", "name: a, <<: {lead: 1}, <<: {lead: 2},", "'<<' is given twice"),
        ("1, 0, 0, 0]", "1, 0, 0, !degrees 5]", "line 6: tags such as '!degrees' are not read"),
        ("cables:", "---\ncables:", "line 7: a second document"),
        pytest.param(
            "cables:", f"obstacles: [{'{sphere: 1}, ' * 257}]\ncables:", "at most 256 items, not 257", id="257"
        ),
        ("[2, 0, 3]", "[2000, 0, 3000]", "looks like millimetres"),
        ("[2, 0, 3]", "[0, 0, 1]", "touches its anchor"),
        ("1, 0, 0, 0]", "1, 0, 0, 90]", "looks like degrees"),
        ("[10, 1000]", "[1000, 10]", "must be below the greatest"),
        ("name: b", "name: a", r"line 9: cables\[2\].name: 'a' cannot be told apart"),
        ("format: 1", "format: 2", "reads format 1, not '2'"),
        ("format: 1", "format: 1\nkind: cabel", "Did you mean 'cable'"),
        ("motion: point", "motion: spatial", "use motion: point"),
        ("motion: point", "motion: flying", "'spatial', 'translation', 'point' or 'planar'"),
        ("25.0", "25.0\n  inertia: [1, 1, 5]", "no body has this inertia"),
        ("cables:", "winches: [{name: d}]\ncables:", "unknown winch 'd'"),
        ("  - {name: c,", "#", "2 cables cannot hold the 3 degrees of freedom"),
    ],
)
def test_a_fault_is_named_with_its_place(load, old, new, message):
    with pytest.raises(InputError, match=f"robot.yaml.*{message}"):
        load(TEXT.replace(old, new, 1))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("- 1", "not a robot file"),
        (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
        ("#" * 1_000_001, "larger than the limit"),
        ("a: " + "[" * 5000, "nested more than"),
        (f"a: [{'1, ' * 100_000}", "line 1: the file expands to more than 100000 values"),
        ("a: &a [*a]", "expands to more than"),
        (
            "a0: &a0 [1]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(9)),
            "expands to more than",
        ),
        (f"a: &a {'x' * 100_000}\nb: [{'*a, ' * 100}]", "line 2: b: the file expands to more than"),
        (f"? &a {'x' * 1000}\n: 1", "a key must be a plain name"),
        (b"PK\x03\x04\x14\0", "save a table as CSV"),
    ],
    ids=range(11),
)
def test_what_is_no_robot_file_is_refused(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content)


def test_missing_robots():
    with pytest.raises(InputError, match="Did you mean 'vehicle_sim'"):
        load_robot("vehicle-sim")
    with pytest.raises(InputError, match=r"absent\.yaml: cannot be read: No such file"):
        load_robot("absent.yaml")


def test_unsupported_robots_are_refused_by_their_reason():
    skewed, on_a_rod, shared = samples.parallelograms(), samples.frame(), samples.frame()
    skewed["cables"][1]["anchor"][0] += 0.1
    for index, cable in enumerate(on_a_rod["cables"]):
        cable["attachment"] = [0.3 * (-1) ** (index // 2), 0, 0]
    shared["cables"][1]["winch"] = "c1"
    cases = [
        (skewed, "not parallel"),
        (on_a_rod, "roll"),
        (shared, "motion: translation"),
        (samples.point(65), "2 to 64"),
    ]
    for robot, reason in cases:
        with pytest.raises(InputError, match=reason):
            samples.build(robot)


def test_saving_and_loading_changes_nothing(tmp_path, vehicle):
    save_robot(tmp_path / "copy.yaml", robot_data("vehicle_sim"))
    copy = load_robot(tmp_path / "copy.yaml")
    assert np.array_equal(copy.anchors, vehicle.anchors)
    assert copy.winches == vehicle.winches


def test_a_failed_write_keeps_the_old_file(tmp_path):
    path = tmp_path / "robot.yaml"
    path.write_text("old")
    with pytest.raises(InputError):
        save_robot(path, samples.point(1))

    def fill_the_disk():
        with replacing(path) as temporary:
            temporary.write_text("half")
            raise OSError(28, "No space left on device")

    with pytest.raises(InputError, match="No space left"):
        fill_the_disk()
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("robot.yaml", "old")]
