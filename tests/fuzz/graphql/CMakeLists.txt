if(NOT SHEAF_PLUGIN_GRAPHQL)
    return()
endif()
find_package(CURL REQUIRED)

set(graphql ${PROJECT_SOURCE_DIR}/plugins/graphql)
set(http ${PROJECT_SOURCE_DIR}/plugins/common/http)

sheaf_add_fuzzer(responses
    SOURCES ${http}/endpoint.cpp ${http}/message.cpp ${http}/options.cpp ${http}/url.cpp
    FROM sheaf_http
    INCLUDES ${graphql} ${http}/..
    LIBRARIES CURL::libcurl)
# The plugin is a module, so these are built in either case.
file(GLOB mapping CONFIGURE_DEPENDS ${graphql}/mapping/*.cpp)
target_sources(fuzz_responses PRIVATE
    ${mapping} ${graphql}/wire/document.cpp ${graphql}/wire/response.cpp)
