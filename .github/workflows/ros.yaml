name: ROS 2 Jazzy

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  colcon:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - name: Check the compose file
        run: docker compose --file docker/compose.yaml --profile real config --quiet
      - name: Build the image, and the workspace in it with colcon
        run: docker build --file docker/Dockerfile --target test --tag guyline-test .
      - name: Run every test in it
        run: docker run --rm --shm-size 1g guyline-test
