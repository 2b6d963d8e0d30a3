if(NOT SHEAF_PLUGIN_REST)
    return()
endif()
find_package(CURL REQUIRED)
find_package(simdjson REQUIRED)

set(core ${PROJECT_SOURCE_DIR}/core/src)
set(plugins ${PROJECT_SOURCE_DIR}/plugins)
set(http ${plugins}/common/http)

sheaf_add_fuzzer(replies
    SOURCES ${http}/endpoint.cpp ${http}/exchange.cpp ${http}/message.cpp ${http}/url.cpp
            ${http}/retry.cpp ${plugins}/common/items/items.cpp
            ${plugins}/common/items/matching.cpp FROM sheaf_http
    INCLUDES ${core} ${plugins}/rest ${plugins}/common
    LIBRARIES CURL::libcurl simdjson::simdjson)
# The plugin is a module, and the check of JSON is the host's, so these are built in either case.
set(wire ${plugins}/rest/wire)
target_sources(fuzz_replies PRIVATE ${wire}/batch_format.cpp ${wire}/envelope.cpp
    ${wire}/keys.cpp ${wire}/paging.cpp ${wire}/rows.cpp
    ${core}/json/check.cpp ${core}/json/number.cpp ${core}/text/utf8.cpp)
