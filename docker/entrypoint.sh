#!/usr/bin/env bash
set -e
# shellcheck source=/dev/null
source /workspace/install/setup.bash
# `ros2` itself runs on the system's Python, and the launch files import guyline.
export PYTHONPATH="/opt/guyline/venv/lib/python3.12/site-packages:$PYTHONPATH"
exec "$@"
