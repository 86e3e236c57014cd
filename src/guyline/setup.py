"""The colcon build of this package. pip users install from the repository root."""

from setuptools import find_packages, setup

setup(
    name="guyline",
    version="0.1.0",
    license="Apache-2.0",
    packages=find_packages(include=["guyline*"]),
    package_data={"guyline": ["py.typed"]},
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/guyline"]),
        ("share/guyline", ["package.xml"]),
    ],
    extras_require={"test": ["pytest"]},
    entry_points={"console_scripts": ["guyline = guyline.cli:main"]},
)
