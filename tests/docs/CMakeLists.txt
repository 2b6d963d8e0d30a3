# The examples of the docs, and checks that the docs show them as they are.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(SHEAF_PLUGIN_SQLITE)
    sheaf_add_test(docs SOURCES ${sources} DEPENDS sheaf_sqlite)
    # Each file declares what a reader would: its own names, at file scope.
    set_target_properties(test_docs PROPERTIES UNITY_BUILD OFF)
endif()

find_package(Python3 REQUIRED COMPONENTS Interpreter)
set(python ${Python3_EXECUTABLE} -B)
add_test(NAME docs_text
    COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/check.py ${PROJECT_SOURCE_DIR})
add_test(NAME docs_tools COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/test_tools.py)

# sheaf_test_page(<page>... [NEEDS <variable>...] [WRAPPER <command>...] [LABELS <label>...])
#
# Registers the test docs_page_<first page>, which runs the console blocks of each docs/<page>.md
# with the built `sheaf` on the PATH. A WRAPPER runs it, for example to start a server first. If one
# of the NEEDS is false, such as a plugin's option, CTest lists the test as disabled.
function(sheaf_test_page page)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "NEEDS;WRAPPER;LABELS")
    set(test docs_page_${page})
    set(files ${page} ${arg_UNPARSED_ARGUMENTS})
    list(TRANSFORM files REPLACE ".+" "${PROJECT_SOURCE_DIR}/docs/\\0.md")
    set_property(GLOBAL APPEND PROPERTY SHEAF_TESTED_PAGES ${files})
    add_test(NAME ${test}
        COMMAND ${arg_WRAPPER} ${python} ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/run_page.py ${files})
    set_tests_properties(${test} PROPERTIES
        LABELS "${arg_LABELS}"
        ENVIRONMENT_MODIFICATION PATH=path_list_prepend:${PROJECT_BINARY_DIR}/bin)
    foreach(need UNIX SHEAF_CLI ${arg_NEEDS})
        if(NOT ${need})
            set_tests_properties(${test} PROPERTIES DISABLED ON)
        endif()
    endforeach()
endfunction()

# The tutorials build programs against an installed tree, with this build's toolchain.
set(installable LINUX SHEAF_INSTALL unsanitized)
string(COMPARE EQUAL "${SHEAF_SANITIZE}" "" unsanitized)
list(JOIN CMAKE_PREFIX_PATH : prefixes)
set(warnings "-Wall -Wextra -Wpedantic -Werror")
set(with_installed env CXX=${CMAKE_CXX_COMPILER} "CXXFLAGS=${CMAKE_CXX_FLAGS} ${warnings}"
    "LDFLAGS=${CMAKE_EXE_LINKER_FLAGS}" "CMAKE_PREFIX_PATH=${prefixes}"
    ${CMAKE_CURRENT_SOURCE_DIR}/with-installed ${PROJECT_BINARY_DIR})
sheaf_test_page(tutorial NEEDS ${installable} SHEAF_PLUGIN_SQLITE SHEAF_PLUGIN_REST
    WRAPPER ${with_installed} ${CMAKE_CURRENT_SOURCE_DIR}/with-json-server LABELS slow server)
sheaf_test_page(plugin-tutorial NEEDS ${installable} WRAPPER ${with_installed} LABELS slow)

# The reference pages that need a server.
include(servers/CMakeLists.txt OPTIONAL)

# Every other page that has commands. One that needs a server and is not registered above fails.
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})
get_property(tested GLOBAL PROPERTY SHEAF_TESTED_PAGES)
foreach(file IN LISTS pages)
    cmake_path(GET file STEM page)
    file(STRINGS ${file} console_blocks REGEX "^ *```console")
    if(console_blocks AND NOT file IN_LIST tested)
        sheaf_test_page(${page} NEEDS SHEAF_PLUGIN_SQLITE)
    endif()
endforeach()
