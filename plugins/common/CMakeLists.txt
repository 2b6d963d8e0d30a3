if((SHEAF_PLUGIN_REST OR SHEAF_PLUGIN_GRAPHQL) AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/http/CMakeLists.txt)
    add_subdirectory(http)
endif()
