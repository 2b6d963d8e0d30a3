# These tests run on configs that `sheaf init` writes.
if(NOT SHEAF_CLI)
    return()
endif()

add_library(sheaf_test_graphql_live OBJECT live_api.cpp)
target_link_libraries(sheaf_test_graphql_live PUBLIC
    sheaf_test_support sheaf_test_process sheaf_test_servers)
target_compile_definitions(sheaf_test_graphql_live PRIVATE
    SHEAF_PROGRAM="$<TARGET_FILE:sheaf_cli>")

set(with_servers ${PROJECT_SOURCE_DIR}/tests/servers/with-servers)
set(faulty apollo graphene graphene-atomic-mutations graphene-atomic-requests strawberry)
set(servers ${faulty} yoga postgraphile)
set(shared
    LIBRARIES sheaf_test_graphql_examples sheaf_test_graphql_live
    DEPENDS sheaf_graphql sheaf_cli
    LABELS server)

# Installing can take longer than a test may.
add_test(NAME graphql_install COMMAND ${with_servers} apollo graphene -- true)
set_tests_properties(graphql_install PROPERTIES
    LABELS server FIXTURES_SETUP graphql_servers TIMEOUT 1800)

sheaf_add_test(graphql_servers
    SOURCES batches.cpp endpoints.cpp github.cpp init.cpp lists.cpp true_answers.cpp
    ${shared}
    WRAPPER ${with_servers} ${servers} github --)
sheaf_add_test(graphql_random_faults
    SOURCES random_faults.cpp
    ${shared}
    WRAPPER ${with_servers} ${faulty} --)

# The shared model suite: once from a schema file, and once for each server from its address.
sheaf_add_test(graphql_model
    SOURCES backend.cpp
    LIBRARIES sheaf_suite_model
    ${shared}
    WRAPPER ${with_servers} apollo --)
set_tests_properties(graphql_model PROPERTIES ENVIRONMENT GRAPHQL_SOURCE=apollo-schema-file)
set(tests graphql_servers graphql_random_faults graphql_model)
foreach(server IN LISTS servers)
    add_test(NAME graphql_model_${server}
        COMMAND ${with_servers} ${server} -- $<TARGET_FILE:test_graphql_model>)
    set_tests_properties(graphql_model_${server} PROPERTIES
        LABELS server ENVIRONMENT GRAPHQL_SOURCE=${server})
    list(APPEND tests graphql_model_${server})
endforeach()
set_tests_properties(${tests} PROPERTIES FIXTURES_REQUIRED graphql_servers TIMEOUT 900)
