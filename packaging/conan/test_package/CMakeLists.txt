cmake_minimum_required(VERSION 3.25)
project(test_package CXX)

find_package(sheaf 1.0 REQUIRED)
set(checkout ${PROJECT_SOURCE_DIR}/../../..)

add_executable(app ${checkout}/tests/packaging/host/main.cpp)
target_link_libraries(app PRIVATE sheaf::core)

sheaf_add_plugin(memory ${checkout}/examples/plugins/cpp/memory.cpp)
