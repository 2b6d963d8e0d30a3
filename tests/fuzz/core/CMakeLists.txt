find_package(fmt REQUIRED)
find_package(simdjson REQUIRED)
find_package(yaml-cpp REQUIRED)

set(core ${PROJECT_SOURCE_DIR}/core)
set(json_sources ${core}/src/json/check.cpp ${core}/src/json/number.cpp
    ${core}/src/text/utf8.cpp)
file(GLOB config_sources CONFIGURE_DEPENDS ${core}/src/config/*.cpp)
list(FILTER config_sources EXCLUDE REGEX "/plugin_search.cpp$")

sheaf_add_fuzzer(config
    SOURCES ${config_sources} ${json_sources} FROM sheaf::core
    INCLUDES ${core}/include ${core}/src
    LIBRARIES fmt::fmt $<TARGET_NAME_IF_EXISTS:yaml-cpp::yaml-cpp> $<TARGET_NAME_IF_EXISTS:yaml-cpp>)

sheaf_add_fuzzer(paths
    SOURCES ${core}/src/json/edit.cpp ${core}/src/json/select.cpp ${json_sources} FROM sheaf::core
    INCLUDES ${core}/include ${core}/src
    LIBRARIES simdjson::simdjson)
