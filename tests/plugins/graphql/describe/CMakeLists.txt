file(GLOB sources CONFIGURE_DEPENDS *.cpp)
sheaf_add_test(graphql_describe SOURCES ${sources} LIBRARIES sheaf_graphql_schema)
