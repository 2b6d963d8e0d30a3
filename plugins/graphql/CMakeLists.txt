# mapping/ reads the options, wire/ exchanges documents with the server, and calls/ turns
# operations into their fields.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
sheaf_add_plugin(sheaf_graphql NAME graphql ${sources})
target_include_directories(sheaf_graphql PRIVATE . ..)
target_compile_definitions(sheaf_graphql PRIVATE SHEAF_VERSION="${PROJECT_VERSION}")
target_link_libraries(sheaf_graphql PRIVATE sheaf_http)

# In a unity build, GCC takes a coroutine's frame for a type in a header, and warns of each
# file-local type in it.
target_compile_options(sheaf_graphql PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
