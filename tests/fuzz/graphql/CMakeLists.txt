if(NOT SHEAF_PLUGIN_GRAPHQL)
    return()
endif()

set(graphql ${PROJECT_SOURCE_DIR}/plugins/graphql)
set(http ${PROJECT_SOURCE_DIR}/plugins/common/http)

get_target_property(wire sheaf_graphql_wire SOURCES)
list(REMOVE_ITEM wire wire/signatures.cpp)
list(TRANSFORM wire PREPEND ${graphql}/ REGEX "^(read|wire|write)/")

sheaf_add_fuzzer(responses
    SOURCES ${wire} ${http}/../items/items.cpp ${http}/../items/matching.cpp
    FROM sheaf_graphql_wire
    INCLUDES ${graphql}
    LIBRARIES sheaf_http)
