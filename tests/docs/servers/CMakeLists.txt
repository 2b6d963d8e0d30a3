# The reference pages whose commands need a server. The parent folder includes this file.
# Pages that share a server use different records, so each also runs alone.
set(with_servers ${PROJECT_SOURCE_DIR}/tests/servers/with-servers)

sheaf_test_page(rest rest-options NEEDS SHEAF_PLUGIN_REST LABELS server
    WRAPPER ${with_servers} json-server --)

# PocketBase has a login route. The account is that of tests/servers/pocketbase/schema.go.
sheaf_test_page(http NEEDS SHEAF_PLUGIN_REST LABELS server
    WRAPPER env EMAIL=user@example.com PASSWORD=sheaf-password ${with_servers} pocketbase --)
set_tests_properties(docs_page_http PROPERTIES FIXTURES_REQUIRED pocketbase)

sheaf_test_page(graphql graphql-options NEEDS SHEAF_PLUGIN_GRAPHQL LABELS server
    WRAPPER ${with_servers} apollo --)
set_tests_properties(docs_page_graphql PROPERTIES FIXTURES_REQUIRED graphql_servers)

sheaf_test_page(mongo mongo-collections NEEDS SHEAF_PLUGIN_MONGO LABELS server
    WRAPPER ${CMAKE_CURRENT_LIST_DIR}/with-mongo)
set_tests_properties(docs_page_mongo PROPERTIES SKIP_RETURN_CODE 77)
