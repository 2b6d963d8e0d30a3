find_package(doctest REQUIRED)
# From Clang 22, doctest names test cases by their line, and those names collide in a unity build.
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 22)
    target_compile_options(doctest::doctest INTERFACE
        -DDOCTEST_COUNTER=__COUNTER__ -Wno-c2y-extensions)
endif()

# Test code gains nothing from optimisation, and compiles several times faster without it.
if(NOT MSVC)
    add_compile_options(-O0)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

# The tests use std::jthread, which libc++ before 20 offers only on request.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("#include <thread>\nint main() { std::jthread idle; }" SHEAF_HAS_JTHREAD)
if(NOT SHEAF_HAS_JTHREAD AND CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-fexperimental-library>)
endif()

add_subdirectory(support)

# sheaf_add_test(<name> SOURCES <file>... [LIBRARIES <target>...] [DEPENDS <target>...]
#                [LABELS <label>...] [WRAPPER <command>...])
#
# Builds the doctest program test_<name> and registers it with CTest. A WRAPPER runs it, as in
# `<command> <program>`, for example to start a server first.
function(sheaf_add_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES;DEPENDS;LABELS;WRAPPER")
    add_executable(test_${name} ${arg_SOURCES})
    target_link_libraries(test_${name} PRIVATE sheaf_test_support ${arg_LIBRARIES})
    if(arg_DEPENDS)
        add_dependencies(test_${name} ${arg_DEPENDS})
    endif()
    if(arg_WRAPPER)
        add_test(NAME ${name} COMMAND ${arg_WRAPPER} $<TARGET_FILE:test_${name}>)
    else()
        add_test(NAME ${name} COMMAND test_${name})
    endif()
    set_tests_properties(${name} PROPERTIES LABELS "${arg_LABELS}")
endfunction()

# Each folder tests the source folder of the same name, and decides itself whether it applies.
file(GLOB lists CONFIGURE_DEPENDS
    */CMakeLists.txt cli/*/CMakeLists.txt suite/*/CMakeLists.txt core/*/CMakeLists.txt
    plugins/*/CMakeLists.txt)
list(FILTER lists EXCLUDE REGEX "/support/CMakeLists.txt$")
foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
endforeach()
