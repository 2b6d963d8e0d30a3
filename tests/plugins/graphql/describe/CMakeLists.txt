# Reading a schema and describing it are pure functions, so their sources are linked directly.
set(plugin ${PROJECT_SOURCE_DIR}/plugins/graphql)
file(GLOB sources CONFIGURE_DEPENDS *.cpp ${plugin}/schema/*.cpp ${plugin}/describe/*.cpp)
sheaf_add_test(graphql_describe SOURCES ${sources})
target_include_directories(test_graphql_describe PRIVATE ${plugin})
