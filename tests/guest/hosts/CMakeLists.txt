# Programs that use Sheaf as any host does, through its installed package. Each exits with 0 if
# Sheaf behaved. ../CMakeLists.txt makes tests of them.
cmake_minimum_required(VERSION 3.25)
project(guest_hosts CXX)

find_package(sheaf 1.0 REQUIRED)
add_compile_options(-Wall -Wextra)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE sheaf::core)
endforeach()

include(${CMAKE_CURRENT_SOURCE_DIR}/core.cmake OPTIONAL)
