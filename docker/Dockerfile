# guyline on ROS 2 Jazzy. From the repository's root: docker build --file docker/Dockerfile --target robot .
FROM ros:jazzy-ros-base AS robot
SHELL ["/bin/bash", "-o", "pipefail", "-c"]
WORKDIR /workspace

# The dependencies come first, so that a change to the source does not install them again.
COPY src/guyline/package.xml manifests/guyline/
COPY src/guyline_bringup/package.xml manifests/guyline_bringup/
COPY src/guyline_hardware/package.xml manifests/guyline_hardware/
COPY src/guyline_msgs/package.xml manifests/guyline_msgs/
COPY src/guyline_nodes/package.xml manifests/guyline_nodes/
# ROS keeps only the newest version of each package, so a pinned one would soon be gone.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends can-utils iproute2 python3-venv \
    && rosdep update --rosdistro jazzy \
    && DEBIAN_FRONTEND=noninteractive rosdep install --yes --from-paths manifests --ignore-src --rosdistro jazzy \
        --skip-keys "python3-mujoco-pip python3-pydantic python3-rosbags-pip python3-typer python3-yourdfpy-pip" \
    && rm -rf /var/lib/apt/lists/* manifests

COPY docker/requirements.txt /opt/guyline/
RUN python3 -m venv --system-site-packages /opt/guyline/venv \
    && /opt/guyline/venv/bin/pip install --no-cache-dir --requirement /opt/guyline/requirements.txt
ENV PATH=/opt/guyline/venv/bin:$PATH

COPY . src/guyline
# Run by the venv's Python, colcon makes the nodes use that Python too.
# hadolint ignore=SC1091
RUN . /opt/ros/jazzy/setup.bash && python3 -m colcon build --base-paths src/guyline/src

ENTRYPOINT ["/workspace/src/guyline/docker/entrypoint.sh"]
CMD ["guyline", "run", "vehicle_sim", "--demo", "--headless", "--fast"]

FROM robot AS test
RUN pip install --no-cache-dir "pytest>=8,<9" "playwright>=1.49,<2" \
    && playwright install --with-deps chromium \
    && ln -s "$(find /root/.cache/ms-playwright -type f -name chrome -print -quit)" /usr/local/bin/chromium \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /workspace/src/guyline
ENV GUYLINE_REQUIRE_ROS=1
CMD ["python3", "-m", "pytest"]
