# mapping/ reads the options, schema/ a server's types, and describe/ works out the one from the
# other. wire/ exchanges documents with the server. read/ and write/ turn operations into their
# fields, and replies into answers.

# These two do no I/O, and are tested without a server.
file(GLOB schema CONFIGURE_DEPENDS schema/*.cpp describe/*.cpp)
add_library(sheaf_graphql_schema STATIC ${schema})
target_include_directories(sheaf_graphql_schema PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(sheaf_graphql_schema PUBLIC sheaf::plugin_api)

file(GLOB mapping CONFIGURE_DEPENDS mapping/*.cpp)
add_library(sheaf_graphql_wire STATIC ${mapping}
    read/filters.cpp read/results.cpp
    wire/document.cpp wire/payload.cpp wire/refusal.cpp wire/response.cpp wire/signatures.cpp
    write/claims.cpp write/evidence.cpp write/likeness.cpp write/values.cpp write/verdicts.cpp)
target_link_libraries(sheaf_graphql_wire PUBLIC sheaf_graphql_schema sheaf_http)

sheaf_add_plugin(sheaf_graphql NAME graphql
    context.cpp plugin.cpp serve.cpp source.cpp
    read/fetch_check.cpp
    read/lookup.cpp read/pager.cpp read/queries.cpp read/reader.cpp read/scan.cpp read/sorted.cpp
    wire/schema_cache.cpp wire/transport.cpp
    write/attempt.cpp write/bulk.cpp write/error_behaviour.cpp write/packing.cpp write/search.cpp
    write/segments.cpp write/twins.cpp write/write.cpp write/writer.cpp)
target_compile_definitions(sheaf_graphql PRIVATE SHEAF_VERSION="${PROJECT_VERSION}")
target_link_libraries(sheaf_graphql PRIVATE sheaf_graphql_wire)
