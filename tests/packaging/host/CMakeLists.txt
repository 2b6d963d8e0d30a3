cmake_minimum_required(VERSION 3.25)
project(app CXX)

find_package(sheaf 1.0 REQUIRED)

add_executable(app main.cpp)
target_link_libraries(app PRIVATE sheaf::core)

install(TARGETS app)
