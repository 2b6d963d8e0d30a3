cmake_minimum_required(VERSION 3.25)
project(app CXX)

set(SHEAF_CLI OFF)
set(SHEAF_PLUGIN_REST OFF)
set(SHEAF_PLUGIN_GRAPHQL OFF)
set(SHEAF_PLUGIN_MONGO OFF)
include(FetchContent)
FetchContent_Declare(sheaf GIT_REPOSITORY ${SHEAF_URL} GIT_TAG main)
FetchContent_MakeAvailable(sheaf)

add_executable(app ../host/main.cpp)
target_link_libraries(app PRIVATE sheaf::core)

install(TARGETS app)
