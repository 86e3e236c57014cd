"""The colcon build of this package. pip users install from the repository root."""

import runpy
from pathlib import Path

from setuptools import find_packages, setup

NODES = runpy.run_path(str(Path(__file__).parent / "guyline_nodes" / "catalog.py"))["NODES"]

setup(
    name="guyline_nodes",
    version="0.1.0",
    license="Apache-2.0",
    packages=find_packages(include=["guyline_nodes*"]),
    package_data={"guyline_nodes.view": ["*.js"]},
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/guyline_nodes"]),
        ("share/guyline_nodes", ["package.xml"]),
    ],
    extras_require={"test": ["pytest"]},
    entry_points={"console_scripts": [f"{name} = guyline_nodes.process:main" for name in NODES]},
)
