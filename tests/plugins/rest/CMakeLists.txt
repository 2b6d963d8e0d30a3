if(NOT SHEAF_PLUGIN_REST)
    return()
endif()

add_library(sheaf_test_rest_configs OBJECT configs.cpp)
target_link_libraries(sheaf_test_rest_configs PUBLIC sheaf_test_support)

sheaf_add_test(rest_options SOURCES options.cpp LIBRARIES sheaf_test_rest_configs DEPENDS sheaf_rest)

set(with_servers ${PROJECT_SOURCE_DIR}/tests/servers/with-servers)
sheaf_add_test(rest
    SOURCES bulks.cpp failures.cpp finds.cpp queries.cpp writes.cpp
    LIBRARIES sheaf_test_rest_configs sheaf_test_servers
    DEPENDS sheaf_rest
    LABELS server
    WRAPPER ${with_servers} json-server feathers faults --)

# The shared suites, on whichever of the two servers is up.
sheaf_add_test(rest_suite
    SOURCES backend.cpp
    LIBRARIES sheaf_suite_model sheaf_test_rest_configs sheaf_test_servers
    DEPENDS sheaf_rest
    LABELS server
    WRAPPER ${with_servers} json-server --)
add_test(NAME rest_suite_feathers
    COMMAND ${with_servers} feathers -- $<TARGET_FILE:test_rest_suite>)
set_tests_properties(rest_suite_feathers PROPERTIES LABELS server)

if(SHEAF_CLI)
    add_test(NAME rest_conform
        COMMAND ${with_servers} json-server feathers --
                ${PROJECT_SOURCE_DIR}/tests/servers/conform $<TARGET_FILE:sheaf_cli>
                rest-json-server rest-feathers)
    set_tests_properties(rest_conform PROPERTIES
        LABELS server
        ENVIRONMENT SHEAF_PLUGIN_PATH=${SHEAF_PLUGIN_BUILD_DIR})
endif()
