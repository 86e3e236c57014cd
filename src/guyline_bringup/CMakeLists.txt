cmake_minimum_required(VERSION 3.21)
project(guyline_bringup NONE)

find_package(ament_cmake REQUIRED)

get_filename_component(root "${CMAKE_CURRENT_SOURCE_DIR}/../.." REALPATH)
install(DIRECTORY "${root}/config" "${root}/launch" "${root}/rviz" "${root}/urdf"
  DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  ament_add_pytest_test(bringup test TIMEOUT 900)
endif()

ament_package()
