if(NOT SHEAF_PLUGIN_REST AND NOT SHEAF_PLUGIN_GRAPHQL)
    return()
endif()
find_package(CURL REQUIRED)

add_library(sheaf_test_servers STATIC server.cpp)
target_include_directories(sheaf_test_servers PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(sheaf_test_servers PRIVATE CURL::libcurl)
