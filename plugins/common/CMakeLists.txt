if(SHEAF_PLUGIN_REST OR SHEAF_PLUGIN_GRAPHQL)
    add_subdirectory(http)
    add_subdirectory(items)
endif()
