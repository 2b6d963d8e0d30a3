find_package(Boost 1.81 REQUIRED CONFIG)
find_package(fmt REQUIRED)
find_package(simdjson REQUIRED)
find_package(yaml-cpp REQUIRED)

set(core ${PROJECT_SOURCE_DIR}/core)
set(json_sources ${core}/src/data/json_check.cpp ${core}/src/data/number.cpp)
file(GLOB config_sources CONFIGURE_DEPENDS ${core}/src/config/*.cpp)

sheaf_add_fuzzer(config
    SOURCES ${config_sources} ${json_sources} FROM sheaf::core
    INCLUDES ${core}/include ${core}/src
    LIBRARIES Boost::headers fmt::fmt simdjson::simdjson yaml-cpp)

sheaf_add_fuzzer(paths
    SOURCES ${core}/src/data/edit.cpp ${core}/src/data/select.cpp ${json_sources} FROM sheaf::core
    INCLUDES ${core}/include ${core}/src
    LIBRARIES Boost::headers simdjson::simdjson)
