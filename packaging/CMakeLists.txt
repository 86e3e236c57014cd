# Builds guyline_msgs against the ROS 2 wheels and lays it out the way those wheels are:
# the Python module in site-packages, lib/ and share/ in the environment's prefix.
cmake_minimum_required(VERSION 3.21)
project(guyline_wheel LANGUAGES NONE)
include(ExternalProject)
include(ProcessorCount)

execute_process(
  COMMAND "${Python_EXECUTABLE}" -c [[
from importlib.metadata import files
config = next(f for f in files("ros-ament-cmake-core") if f.name == "ament_cmake_coreConfig.cmake")
print(config.locate().resolve().parents[3], end="")
]]
  OUTPUT_VARIABLE ros_prefix
  COMMAND_ERROR_IS_FATAL ANY)

set(stage "${CMAKE_BINARY_DIR}/stage")
set(in_ros_environment "${CMAKE_COMMAND}" -E env "AMENT_PREFIX_PATH=${ros_prefix}" "CMAKE_PREFIX_PATH=${ros_prefix}")
ProcessorCount(jobs)

ExternalProject_Add(guyline_msgs
  SOURCE_DIR "${CMAKE_SOURCE_DIR}/../src/guyline_msgs"
  CONFIGURE_COMMAND ${in_ros_environment} "${CMAKE_COMMAND}" -S <SOURCE_DIR> -B <BINARY_DIR>
    -G "${CMAKE_GENERATOR}" "-DCMAKE_MAKE_PROGRAM=${CMAKE_MAKE_PROGRAM}"
    "-DCMAKE_INSTALL_PREFIX=${stage}" "-DPython3_EXECUTABLE=${Python_EXECUTABLE}"
    -DPYTHON_INSTALL_DIR=python -DBUILD_TESTING=OFF -Wno-dev
  BUILD_COMMAND ${in_ros_environment} "${CMAKE_COMMAND}" --build <BINARY_DIR> --parallel ${jobs}
  INSTALL_COMMAND ${in_ros_environment} "${CMAKE_COMMAND}" --install <BINARY_DIR> --strip)

install(DIRECTORY "${stage}/python/guyline_msgs" DESTINATION . PATTERN __pycache__ EXCLUDE)
install(DIRECTORY "${stage}/lib" "${stage}/share" DESTINATION "${SKBUILD_DATA_DIR}")
