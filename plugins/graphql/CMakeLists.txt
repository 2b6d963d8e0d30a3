# mapping/ reads the options, wire/ exchanges documents with the server, and calls/ turns
# operations into their fields.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
sheaf_add_plugin(sheaf_graphql NAME graphql ${sources})
target_include_directories(sheaf_graphql PRIVATE .)
target_compile_definitions(sheaf_graphql PRIVATE SHEAF_VERSION="${PROJECT_VERSION}")
target_link_libraries(sheaf_graphql PRIVATE sheaf_http)
