if(SHEAF_PLUGIN_GRAPHQL)
    sheaf_add_fuzzer(responses LIBRARIES sheaf_graphql_wire)
endif()
