# Programs that use Sheaf as any host does, through its installed package. Each exits with 0 if
# Sheaf behaved. ../CMakeLists.txt makes tests of them.
cmake_minimum_required(VERSION 3.25)
project(guest_hosts CXX)

find_package(sheaf 1.0 REQUIRED)
add_compile_options(-Wall -Wextra)
add_compile_definitions(GUEST_BACKEND_SCRIPT="${CMAKE_CURRENT_SOURCE_DIR}/../backend.py")

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE sheaf::core)
endforeach()

find_package(SQLite3 REQUIRED)
target_link_libraries(sqlite_fork PRIVATE SQLite::SQLite3)
# The plugins and their libraries must find the C library's functions that these programs replace.
foreach(name plugin_fork plugin_signals)
    set_target_properties(${name} PROPERTIES ENABLE_EXPORTS ON)
    target_link_libraries(${name} PRIVATE ${CMAKE_DL_LIBS})
endforeach()

include(${CMAKE_CURRENT_SOURCE_DIR}/core.cmake OPTIONAL)
