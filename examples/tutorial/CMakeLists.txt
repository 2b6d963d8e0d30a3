# The project of docs/tutorial.md. It uses an installed Sheaf, or builds one from the git repository
# that -DSHEAF_URL=... names.
cmake_minimum_required(VERSION 3.25)
project(shop CXX)

if(SHEAF_URL)
    include(FetchContent)
    FetchContent_Declare(sheaf GIT_REPOSITORY ${SHEAF_URL} GIT_TAG main)
    FetchContent_MakeAvailable(sheaf)
else()
    find_package(sheaf 1.0 REQUIRED)
endif()

add_executable(shop main.cpp)
target_link_libraries(shop PRIVATE sheaf::core)
