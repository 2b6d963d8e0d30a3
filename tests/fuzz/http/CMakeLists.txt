if(NOT SHEAF_PLUGIN_REST)
    return()
endif()
find_package(simdjson REQUIRED)

# The check of JSON is the host's.
set(core ${PROJECT_SOURCE_DIR}/core/src)
sheaf_add_fuzzer(replies
    SOURCES ${core}/json/check.cpp ${core}/json/number.cpp ${core}/text/utf8.cpp
    INCLUDES ${core}
    LIBRARIES sheaf_rest_wire simdjson::simdjson)
