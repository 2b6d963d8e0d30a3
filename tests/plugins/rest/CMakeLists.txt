if(NOT SHEAF_PLUGIN_REST)
    return()
endif()

add_library(sheaf_test_rest_configs OBJECT configs.cpp)
target_link_libraries(sheaf_test_rest_configs PUBLIC sheaf_test_support)

sheaf_add_test(rest_wire SOURCES wire.cpp LIBRARIES sheaf_rest_wire)
sheaf_add_test(rest_options SOURCES options.cpp LIBRARIES sheaf_test_rest_configs DEPENDS sheaf_rest)

set(with_servers ${PROJECT_SOURCE_DIR}/tests/servers/with-servers)
sheaf_add_test(rest
    SOURCES batches.cpp bulks.cpp failures.cpp finds.cpp guards.cpp list_replies.cpp paging.cpp
            queries.cpp writes.cpp
    LIBRARIES sheaf_test_rest_configs sheaf_test_servers
    DEPENDS sheaf_rest
    LABELS server
    WRAPPER ${with_servers} json-server feathers faults --)

# The shared suites and the tests of a dialect, on whichever server is up. The tests of one server
# alone are in a test suite of its name.
sheaf_add_test(rest_dialect
    SOURCES awkward.cpp backend.cpp dialects.cpp servers.cpp
    LIBRARIES sheaf_suite_model sheaf_test_rest_configs sheaf_test_servers
    DEPENDS sheaf_rest
    LABELS server
    WRAPPER ${with_servers} json-server -- ${CMAKE_CURRENT_SOURCE_DIR}/only-on json-server)

foreach(server feathers django jsonapi pocketbase odata directus)
    # These run only under `ctest -C heavy`, as scripts/test-plugin has it.
    set(only "")
    if(server MATCHES "odata|directus")
        set(only CONFIGURATIONS heavy)
    endif()
    # Installing can take longer than a test may.
    add_test(NAME rest_install_${server} ${only} COMMAND ${with_servers} ${server} -- true)
    set_tests_properties(rest_install_${server} PROPERTIES
        LABELS server FIXTURES_SETUP ${server} TIMEOUT 1800)
    add_test(NAME rest_dialect_${server} ${only}
        COMMAND ${with_servers} ${server} -- ${CMAKE_CURRENT_SOURCE_DIR}/only-on ${server}
                $<TARGET_FILE:test_rest_dialect>)
    set_tests_properties(rest_dialect_${server} PROPERTIES
        LABELS server FIXTURES_REQUIRED ${server} TIMEOUT 900)

    if(SHEAF_CLI AND NOT server STREQUAL feathers)
        add_test(NAME rest_commands_${server} ${only}
            COMMAND ${with_servers} ${server} -- python3 ${CMAKE_CURRENT_SOURCE_DIR}/commands.py
                    $<TARGET_FILE:sheaf_cli> ${server})
        set_tests_properties(rest_commands_${server} PROPERTIES
            LABELS "server;slow" FIXTURES_REQUIRED ${server} TIMEOUT 900
            ENVIRONMENT SHEAF_PLUGIN_PATH=${SHEAF_PLUGIN_BUILD_DIR})
    endif()
endforeach()

if(SHEAF_CLI)
    add_test(NAME rest_conform
        COMMAND ${with_servers} json-server feathers --
                ${PROJECT_SOURCE_DIR}/tests/servers/conform $<TARGET_FILE:sheaf_cli>
                rest-json-server rest-feathers)
    set_tests_properties(rest_conform PROPERTIES
        LABELS server
        ENVIRONMENT SHEAF_PLUGIN_PATH=${SHEAF_PLUGIN_BUILD_DIR})
endif()
