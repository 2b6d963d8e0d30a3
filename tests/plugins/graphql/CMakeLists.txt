if(NOT SHEAF_PLUGIN_GRAPHQL)
    return()
endif()

add_subdirectory(describe)

add_library(sheaf_test_graphql_examples OBJECT examples.cpp)
target_link_libraries(sheaf_test_graphql_examples PUBLIC sheaf_test_support)

add_subdirectory(servers)

sheaf_add_test(graphql_verdicts SOURCES verdicts.cpp LIBRARIES sheaf_graphql_wire)
sheaf_add_test(graphql_options
    SOURCES options.cpp
    LIBRARIES sheaf_test_graphql_examples
    DEPENDS sheaf_graphql)

set(with_servers ${PROJECT_SOURCE_DIR}/tests/servers/with-servers)
set(libraries sheaf_test_graphql_examples sheaf_test_servers)
sheaf_add_test(graphql
    SOURCES bulks.cpp faults.cpp finds.cpp lists.cpp postgraphile.cpp schema.cpp writes.cpp
    LIBRARIES ${libraries}
    DEPENDS sheaf_graphql
    LABELS server
    WRAPPER ${with_servers} yoga postgraphile --)

# The shared suites, on whichever of the two servers is up.
sheaf_add_test(graphql_suite
    SOURCES backend.cpp
    LIBRARIES sheaf_suite_model ${libraries}
    DEPENDS sheaf_graphql
    LABELS server
    WRAPPER ${with_servers} yoga --)
add_test(NAME graphql_suite_postgraphile
    COMMAND ${with_servers} postgraphile -- $<TARGET_FILE:test_graphql_suite>)
set_tests_properties(graphql_suite_postgraphile PROPERTIES LABELS server)

if(SHEAF_PLUGIN_REST AND SHEAF_PLUGIN_SQLITE)
    sheaf_add_test(mixed
        SOURCES mixed.cpp
        LIBRARIES ${libraries}
        DEPENDS sheaf_graphql sheaf_rest sheaf_sqlite
        LABELS server
        WRAPPER ${with_servers} yoga json-server --)
endif()

if(SHEAF_CLI)
    add_test(NAME graphql_conform
        COMMAND ${with_servers} yoga postgraphile -- ${PROJECT_SOURCE_DIR}/tests/servers/conform
                $<TARGET_FILE:sheaf_cli> graphql-yoga graphql-postgraphile)
    set_tests_properties(graphql_conform PROPERTIES
        LABELS server
        ENVIRONMENT SHEAF_PLUGIN_PATH=${SHEAF_PLUGIN_BUILD_DIR})
endif()
