sheaf_add_plugin(sheaf_rest NAME rest
    bulk.cpp lists.cpp lookup.cpp mutate.cpp plugin.cpp query.cpp resource.cpp routes.cpp rows.cpp
    scan.cpp schema.cpp single.cpp webhook.cpp)
target_compile_definitions(sheaf_rest PRIVATE SHEAF_VERSION="${PROJECT_VERSION}")
target_link_libraries(sheaf_rest PRIVATE sheaf_http)
