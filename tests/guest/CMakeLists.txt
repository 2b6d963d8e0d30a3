# Sheaf as a guest: each test is a program of hosts/, built against the installed package.
if(NOT (LINUX AND SHEAF_INSTALL AND SHEAF_PLUGIN_SQLITE) OR SHEAF_SANITIZE)
    return()
endif()

set(guest_folder ${CMAKE_CURRENT_BINARY_DIR}/installed)

add_test(NAME guest_build
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/build ${PROJECT_BINARY_DIR} ${guest_folder}
        -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}
        -DCMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}
        -DCMAKE_CXX_FLAGS=${CMAKE_CXX_FLAGS}
        -DCMAKE_EXE_LINKER_FLAGS=${CMAKE_EXE_LINKER_FLAGS}
        "-DCMAKE_PREFIX_PATH=${CMAKE_PREFIX_PATH}"
        -DCMAKE_COMPILE_WARNING_AS_ERROR=${SHEAF_WERROR})
set_tests_properties(guest_build PROPERTIES LABELS slow FIXTURES_SETUP guest)

# sheaf_add_guest_test(<name> [PROGRAM <program>] [ARGUMENTS <argument>...] [WRAPPER <command>...])
#
# Adds the test guest_<name>, which runs the program of that name in an empty folder. A WRAPPER
# starts the servers that it needs.
function(sheaf_add_guest_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" PROGRAM "ARGUMENTS;WRAPPER")
    if(NOT arg_PROGRAM)
        set(arg_PROGRAM ${name})
    endif()
    add_test(NAME guest_${name}
        COMMAND ${arg_WRAPPER} ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/run
            ${guest_folder}/hosts/${arg_PROGRAM} ${arg_ARGUMENTS})
    set_tests_properties(guest_${name} PROPERTIES LABELS slow FIXTURES_REQUIRED guest)
    if(arg_WRAPPER)
        set_tests_properties(guest_${name} PROPERTIES LABELS "slow;server" SKIP_RETURN_CODE 77)
    endif()
endfunction()

file(GLOB programs CONFIGURE_DEPENDS hosts/core_*.cpp)
foreach(program IN LISTS programs)
    cmake_path(GET program STEM name)
    sheaf_add_guest_test(${name})
endforeach()

separate_arguments(flags UNIX_COMMAND "${CMAKE_CXX_FLAGS}")
# conda-forge's yaml-cpp is built for libstdc++.
if(NOT CMAKE_CXX_FLAGS MATCHES "stdlib=libc\\+\\+")
    add_test(NAME guest_libraries COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/libraries
        ${guest_folder}/sheaf ${CMAKE_CXX_COMPILER_LAUNCHER} ${CMAKE_CXX_COMPILER} ${flags})
    set_tests_properties(guest_libraries PROPERTIES
        LABELS slow FIXTURES_REQUIRED guest SKIP_RETURN_CODE 77)
endif()

sheaf_add_guest_test(prefork)
sheaf_add_guest_test(sqlite_fork)

set(servers_of_rest ${PROJECT_SOURCE_DIR}/tests/servers/with-servers faults --)
set(servers_of_graphql ${PROJECT_SOURCE_DIR}/tests/servers/with-servers yoga --)
set(servers_of_mongo ${PROJECT_SOURCE_DIR}/tests/plugins/mongo/with-server mongod)
foreach(backend sqlite rest graphql mongo)
    if(TARGET sheaf_${backend})
        foreach(program plugin_signals plugin_fork)
            sheaf_add_guest_test(${program}_${backend}
                PROGRAM ${program} ARGUMENTS ${backend} WRAPPER ${servers_of_${backend}})
        endforeach()
    endif()
endforeach()
