"""package.xml, the image's requirements and pyproject.toml against what the source imports."""

import ast
import re
import sys
from xml.etree import ElementTree

import pytest

# Modules whose rosdep key is not python3-NAME, nor their own name.
KEYS = {"PIL": "python3-pil", "contourpy": "python3-matplotlib", "cv2": "python3-opencv"}
WITHOUT_A_KEY = {"daqp", "ruckig", "viser"}


def declared(repository, package):
    root = ElementTree.parse(repository / "src" / package / "package.xml").getroot()
    return {element.text for element in root if element.tag in ("depend", "exec_depend")}


def requirements(repository):
    lines = (repository / "docker" / "requirements.txt").read_text().splitlines()
    return {re.match(r"\w+", line)[0]: line for line in lines if not line.startswith("#")}


def imported(folder):
    nodes = [node for file in folder.rglob("*.py") for node in ast.walk(ast.parse(file.read_text()))]
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    return {name.partition(".")[0] for name in names} - sys.stdlib_module_names


@pytest.mark.parametrize(
    ("package", "folder"),
    [
        ("guyline", "src/guyline/guyline"),
        ("guyline_nodes", "src/guyline_nodes/guyline_nodes"),
        ("guyline_bringup", "launch"),
    ],
)
def test_every_import_is_a_declared_dependency(repository, package, folder):
    keys = declared(repository, package) | {package}
    modules = imported(repository / folder)
    lacking = {m for m in modules if not keys & {m, KEYS.get(m), f"python3-{m}", f"python3-{m}-pip"}}
    assert lacking <= WITHOUT_A_KEY


def test_the_image_takes_from_pip_all_that_it_does_not_take_from_rosdep(repository):
    skipped = re.search(r'--skip-keys "(.*)"', (repository / "docker" / "Dockerfile").read_text())[1].split()
    from_pip = requirements(repository)
    assert WITHOUT_A_KEY | {key.split("-")[1] for key in skipped} <= set(from_pip)
    keys = declared(repository, "guyline") | declared(repository, "guyline_nodes")
    assert {key for key in keys if key.endswith("-pip")} <= set(skipped)
    project = (repository / "pyproject.toml").read_text()
    assert [line for name, line in from_pip.items() if name != "numpy" and f'"{line}"' not in project] == []
